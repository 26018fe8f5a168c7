import type { Table, Trigger } from '../../schema.ts';
import { quoteName } from '../../schema-sql.ts';
import { tokenize } from '../../sql-tokens.ts';
import { triggerParts } from '../../trigger-action.ts';
import { lexicon, mysqlForms } from './syntax.ts';

/** Holds a row while a trigger stands in for `SET NEW`, so that its update sets off no other trigger. */
const PAUSE = 'sys_trigger_pause';
const DECLARED = /\/\* declared as (\{.*?\}) \*\//;

/** SQLite cannot change a row before it is written. `SET NEW.column` becomes an update straight after. */
export function createTriggerSql(table: Table, trigger: Trigger): string[] {
  const target = quoteName(table.name);
  const parts = triggerParts(trigger, mysqlForms, (column) => `${target}.${quoteName(column)}`);
  const key = table.primaryKey.length > 0 ? table.primaryKey.map(quoteName) : ['rowid'];
  const thisRow = key.map((name) => `${name} = new.${name}`).join(' and ');
  const lines = parts.flatMap(({ column, sql }) =>
    column
      ? [
          `insert into ${PAUSE} values (1)`,
          `update ${target} set ${quoteName(column)} = ${sql} where ${thisRow}`,
          `delete from ${PAUSE}`,
        ]
      : [sql],
  );
  const assigns = parts.some(({ column }) => column);
  const moment = `${assigns ? 'after' : trigger.time} ${trigger.event}`.toLowerCase();
  const guard = trigger.event === 'UPDATE' ? ` when not exists (select 1 from ${PAUSE})` : '';
  const { time, action, fromMysql } = trigger;
  const declared = assigns
    ? ` /* declared as ${JSON.stringify({ time, action, fromMysql }).replaceAll('*', '\\u002a')} */`
    : '';
  const body = lines.map((line) => `  ${line};\n`).join('');
  return [
    ...(assigns || guard ? [`create table if not exists ${PAUSE} (paused int)`] : []),
    `create trigger ${quoteName(trigger.name)} ${moment} on ${target} for each row${guard} begin${declared}\n${body}end`,
  ];
}

export function readTrigger(name: string, sql: string): Trigger {
  const words = tokenize(sql, lexicon).flatMap(({ kind, text }) => (kind === 'word' ? [text.toUpperCase()] : []));
  const eventAt = words.findIndex((word) => /^(?:INSERT|UPDATE|DELETE)$/.test(word));
  const time = words[eventAt - 1] === 'AFTER' ? 'AFTER' : 'BEFORE';
  return {
    name,
    time,
    event: words[eventAt],
    action: sql.slice(sql.search(/\bbegin\b/i)),
    ...JSON.parse(DECLARED.exec(sql)?.[1] ?? '{}'),
  };
}
