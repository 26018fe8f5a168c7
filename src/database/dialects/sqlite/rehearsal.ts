import type { Query, SchemaSql, SchemaStatement } from '../../dialect.ts';
import type { Parameter } from '../../driver.ts';
import { readStatement } from '../../statement.ts';
import { Handle, IN_MEMORY } from './handle.ts';
import { SqliteSchemaSql } from './schema-sql.ts';
import { lexicon } from './syntax.ts';

const SYNTAX = { lexicon, placeholder: () => '?', mostParameters: 1 };

/** For a dry run. A rebuild is written from the table's current text, so the changes are made to an empty copy in memory. */
export async function rehearse(live: Query): Promise<SchemaSql> {
  const copy = new Handle(IN_MEMORY);
  const query: Query = async <R>(sql: string, parameters: readonly Parameter[] = []) =>
    copy.run(readStatement(sql, SYNTAX), parameters).rows as R[];
  const play = async (statements: SchemaStatement[]): Promise<SchemaStatement[]> => {
    // One that fails here, such as a virtual table's own, is the real run's to report.
    for (const sql of statements) if (typeof sql === 'string') await query(sql).catch(() => {});
    return statements;
  };
  const objects = await live<{ sql: string }>('select sql from sqlite_master where sql is not null');
  await play(['pragma foreign_keys = off', ...objects.map(({ sql }) => sql)]);
  const real = new SqliteSchemaSql(query);
  return {
    createTable: (...given) => real.createTable(...given).then(play),
    dropTable: (...given) => real.dropTable(...given).then(play),
    renameTable: (...given) => real.renameTable(...given).then(play),
    renameColumn: (...given) => real.renameColumn(...given).then(play),
    alterTable: (before, after) => real.alterTable(before, after).then(play),
    createTrigger: (...given) => real.createTrigger(...given).then(play),
    dropTrigger: (...given) => real.dropTrigger(...given).then(play),
    longLock: real.longLock,
    session: real.session,
  };
}
