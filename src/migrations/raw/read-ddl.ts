import { z } from 'zod';
import { isToken, mysqlLexicon, nameOf, type SqlToken, textOf, tokenize } from '../../database/index.ts';
import { alterTable } from './alter-table.ts';
import { createTable } from './create-table.ts';
import { columnName, columnNames, exactly, tableName } from './definitions.ts';
import { parseMysql } from './parse-mysql.ts';

const { literal, string } = z;
const dropping = { type: literal('drop'), prefix: literal('if exists').optional() };

const statement: z.ZodType<object[] | undefined> = z.union([
  alterTable,
  createTable,
  exactly({ ...dropping, keyword: literal('table'), name: z.array(tableName) }).transform(({ name, prefix }) =>
    name.map((table_name) => ({ type: 'drop_table', table_name, if_exists: Boolean(prefix) })),
  ),
  exactly({ ...dropping, keyword: literal('trigger'), name: z.array(exactly({ trigger: string() })) }).transform(
    ({ name, prefix }) =>
      name.map(({ trigger }) => ({ type: 'drop_trigger', name: trigger, if_exists: Boolean(prefix) })),
  ),
  exactly({ type: literal('drop'), keyword: literal('index'), name: columnName, table: tableName }).transform(
    ({ name, table }) => [{ type: 'drop_constraint', table_name: table, name }],
  ),
  exactly({ type: literal('rename'), table: z.array(z.tuple([tableName, tableName])) }).transform(({ table }) =>
    table.map(([table_name, new_name]) => ({ type: 'rename_table', table_name, new_name })),
  ),
  exactly({
    type: literal('create'),
    keyword: literal('index'),
    index_type: literal('unique').optional(),
    index: string(),
    on_kw: string(),
    table: tableName,
    index_columns: columnNames,
  }).transform(({ index_type = 'index', index, table, index_columns }) => [
    { type: 'add_constraint', table_name: table, constraint: { type: index_type, name: index, values: index_columns } },
  ]),
]);

/** `CREATE TRIGGER name time event ON table FOR EACH ROW action`. Its action stays text, so it needs no parser. */
function readTrigger(sql: string, tokens: readonly SqlToken[], isMysql: boolean): object[] | undefined {
  const [, , name, time, event, on, table, , each] = tokens;
  const body = tokens.slice(10);
  if (!name || !table || !isToken(on, 'on') || !isToken(each, 'each') || !(isMysql || isToken(body[0], 'set')))
    return undefined;
  const trigger = { name: nameOf(name), time: time?.text, event: event?.text, action: textOf(sql, body) };
  return [{ type: 'create_trigger', table_name: nameOf(table), trigger }];
}

/** Whether SQL that is not plainly MySQL's could mean something else on its own database. */
function isAmbiguous(tokens: readonly SqlToken[]): boolean {
  const createsTable = isToken(tokens[0], 'create') && isToken(tokens[1], 'table');
  if (createsTable) return !tokens.some((token) => isToken(token, 'auto_increment'));
  return tokens.some(
    (token, at) => (isToken(token, 'numeric') || isToken(token, 'decimal')) && !isToken(tokens[at + 1], '('),
  );
}

/** The actions that one statement stands for, or undefined if any part of it has no action. */
export async function readDdl(sql: string, isMysql: boolean): Promise<object[] | undefined> {
  if (!/^(?:alter|create|drop|rename)\b/i.test(sql)) return undefined;
  const tokens = tokenize(sql, mysqlLexicon);
  if (isToken(tokens[0], 'create') && isToken(tokens[1], 'trigger')) return readTrigger(sql, tokens, isMysql);
  if (!isMysql && (isAmbiguous(tokens) || sql.includes('\\'))) return undefined;
  return statement.safeParse(await parseMysql(sql, tokens, isMysql)).data;
}
