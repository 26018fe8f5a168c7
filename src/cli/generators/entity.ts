import { type AppFolder, KeelsonError } from '../../kernel/index.ts';
import { checkNewTable, mayHaveTable, nextMigrationFile } from '../../migrations/index.ts';
import { readColumn } from './column.ts';
import { literal } from './literal.ts';
import { placeOf } from './name.ts';
import type { NewFiles } from './new-files.ts';

/** By the regular rules of English. `--table` is there for the other words. */
const pluralOf = (word: string): string =>
  /(?:ss|us|x|z|[cs]h)$/.test(word) ? `${word}es` : `${word.replace(/(?<=[^aeiou])y$/, 'ie').replace(/s$/, '')}s`;

const listOf = (key: string, items: readonly object[]): string[] =>
  items.length === 0
    ? []
    : [`${key}: [`, ...items.map((item) => `  ${literal(item).replace(/(?<=values: )\[ (.*?) \]/, '[$1]')},`), '],'];

async function migrationFor(table: string, typed: readonly string[]): Promise<string> {
  const columns = typed.map(readColumn);
  const fields = columns.map(({ field }) => field);
  const constraints = columns.flatMap((column) => column.constraints);
  try {
    await checkNewTable({ type: 'create_table', table_name: table, fields, constraints }, `The new table ${table}`);
  } catch (cause) {
    if (!(cause instanceof KeelsonError)) throw cause;
    const message = cause.message
      .replace(/fields\.(\d+)\.\w+/g, (_, index) => `"${typed[index]}"`)
      .replace(/"([^"]+)" needs a size, such as size: 255/, '"$1" needs a size, as in $1:varchar:255')
      .replace(/"([^"]+)" needs a foreign_table/, '"$1" needs a table, as in $1:foreign_key:sys_users');
    throw new KeelsonError('command_failed', message, { cause });
  }
  const lines = [`table_name: ${literal(table)},`, ...listOf('fields', fields), ...listOf('constraints', constraints)];
  return `import { migration } from 'keelson';

export default migration({
  up: {
    actions: [
      {
        type: 'create_table',
${lines.map((line) => `        ${line}`).join('\n')}
      },
    ],
  },
});
`;
}

/** The class, and with `columns` also the migration that creates its table. */
export async function entityFiles(
  folder: AppFolder,
  typed: string,
  columns: readonly string[],
  ownTable: string | undefined,
): Promise<NewFiles> {
  const { file, name } = placeOf(typed, 'entities');
  if (name.kebab === 'tables') {
    throw new KeelsonError('command_failed', `${file} would hide the table types in tables.d.ts. Name one row: Table.`);
  }
  const table = ownTable ?? pluralOf(name.snake);
  const text = `import { entity } from 'keelson';

export class ${name.pascal} extends entity(${literal(table)}) {}
`;
  if (columns.length === 0) {
    if (await mayHaveTable(table)) return { [file]: text };
    const remedy = 'Give its columns, as in title:varchar:200, or name another with --table';
    throw new KeelsonError('command_failed', `There is no table "${table}". ${remedy}.`);
  }
  const migration = await migrationFor(table, columns);
  return { [nextMigrationFile(folder, `create_${table}`)]: migration, [file]: text };
}
