import { Engine } from '../../src/database/index.ts';
import { Database, inject } from '../../src/index.ts';
import { checkDatabase, Migrator, migrationStatus, rollBack } from '../../src/migrations/index.ts';
import { appFolder, exporting, openApp, writeFiles } from './apps.ts';
import { emptyDatabase } from './databases.ts';

export const table = (table_name, fields = [], constraints = []) => ({
  type: 'create_table',
  table_name,
  fields,
  constraints,
});
export const addColumn = (table_name, field) => ({ type: 'add_column', table_name, field });
export const modify = (table_name, field) => ({ type: 'modify_column_type', table_name, field });
export const insert = (table_name, values) => ({ type: 'insert_row', table_name, values });
export const raw = (query, params = []) => ({ type: 'raw_query', query, params });
export const trigger = (table_name, name, moment, action) => {
  const [time, event] = moment.split(' ');
  return { type: 'create_trigger', table_name, trigger: { name, time, event, action } };
};
export const text = (name, more = {}) => ({ name, type: 'varchar', size: 50, ...more });
export const int = (name, more = {}) => ({ name, type: 'int', ...more });
export const key = (name, foreign_table, more = {}) => ({ name, type: 'foreign_key', foreign_table, ...more });

export const nameOf = (number) => `2026_01_01_${String(number).padStart(6, '0')}_step`;

/** An app on an empty database, with short ways to write, run and inspect its migrations. */
export async function project(server, files = {}, { root = appFolder(files), url, ...options } = {}) {
  const env = { DATABASE_URL: url ?? (await emptyDatabase(server)) };
  const app = await openApp({}, { root, env, ...options });
  const db = app.run(() => inject(Database));
  const { inspector, dialect } = app.run(() => inject(Engine));
  let [count, edits] = [0, 0];
  const self = {
    root,
    env,
    app,
    db,
    inspector,
    /** Writes migration `number`. A process imports a file only once, so the file hands over to a global. */
    write(number, actions, rest = {}) {
      const id = `${root} ${number}`;
      const isNew = !Object.hasOwn(globalThis, id);
      globalThis[id] ??= {};
      for (const name of Object.keys(globalThis[id])) delete globalThis[id][name];
      Object.assign(globalThis[id], { up: { actions }, ...rest });
      const comment = isNew ? '' : ` // edit ${++edits}`;
      writeFiles(root, {
        [`migrations/${nameOf(number)}.ts`]: `export default globalThis[${JSON.stringify(id)}];${comment}`,
      });
      count = Math.max(count, number);
      return self;
    },
    add: (actions, rest) => self.write(count + 1, actions, rest),
    migrate: (given) => app.run(() => inject(Migrator).migrate(given)),
    preview: () => app.run(() => inject(Migrator).preview()),
    run: (actions, rest) => self.add(actions, rest).migrate(),
    rollBack: (given) => app.run(() => rollBack({ confirm: async () => true, ...given })),
    check: () => app.run(checkDatabase),
    states: async () => (await app.run(migrationStatus)).map(({ state }) => state),
    rows: (name, order = 'id') => db.query(`select * from ${dialect.quote(name)} order by ${dialect.quote(order)}`),
    tables: async () => (await inspector.tableNames()).filter((name) => !/^(?:migrations$|sys_)/.test(name)).sort(),
    /** The app's tables, in a form that does not depend on the order of anything. */
    async schema() {
      const byName = (items) =>
        Object.fromEntries(items.map(({ storedName: _, extras: __, ...item }) => [item.name, item]));
      const tables = [];
      for (const name of await self.tables()) {
        const { columns, indexes, foreignKeys, triggers, primaryKey } = await inspector.table(name);
        tables.push({
          name,
          primaryKey,
          columns: byName(columns),
          indexes: byName(indexes),
          foreignKeys: byName(foreignKeys),
          triggers: triggers.map((item) => item.name).sort(),
        });
      }
      return byName(tables);
    },
  };
  return self;
}

/** Migration files with these lists of actions, for the real command. */
export const migrationFiles = (...lists) =>
  Object.fromEntries(
    lists.map((actions, index) => [`migrations/${nameOf(index + 1)}.ts`, exporting({ up: { actions } })]),
  );
