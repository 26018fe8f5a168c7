import { z } from 'zod';
import {
  isToken,
  lexiconFor,
  mysqlLexicon,
  readStatement,
  splitTokens,
  textOf,
  tokenize,
  toParameters,
} from '../../database/index.ts';
import { codeOf } from '../../kernel/index.ts';
import type { Change } from '../changes/change.ts';
import { refuse } from '../refusal.ts';
import { sqlText } from '../scalars.ts';
import { actionType, type Reading, sqlFor } from './action-type.ts';

/** On MySQL the statement itself is run where it can be: it is atomic there, and says more than actions can. */
function asOneStatement(changes: Change[], sql: string, isMysql: boolean, { dialect }: Reading): Change[] {
  const has = (pattern: RegExp): boolean => changes.some(({ kind }) => pattern.test(kind));
  const [first, ...rest] = changes.map((change) =>
    change.kind === 'drop_index' ? { ...change, replaced: has(/add_index/) } : change,
  );
  const saysMore = /^alter\b/i.test(sql)
    ? rest.length > 0 || has(/add_column|modify_column/)
    : has(/create_table/) && /\bcollate\b/i.test(sql);
  const original =
    saysMore && !dialect.mysqlForms && (isMysql || !sql.includes('"')) ? { sql, span: changes.length } : undefined;
  return first ? [{ ...first, original }, ...rest] : [];
}

/** The changes that a statement stands for, if all of it can be said in actions. */
async function asChanges(sql: string, isMysql: boolean, reading: Reading): Promise<Change[] | undefined> {
  const actions = await (await import('../raw/read-ddl.ts')).readDdl(sql, isMysql);
  try {
    return actions && asOneStatement((await Promise.all(actions.map(reading.read))).flat(), sql, isMysql, reading);
  } catch (error) {
    if (codeOf(error) === 'migration_invalid') return undefined;
    throw error;
  }
}

export const rawQuery = actionType(
  'raw_query',
  {
    /** SQL with `?` placeholders. MySQL's common forms work everywhere; SQL given per database goes through as it is. */
    query: sqlText,
    params: z.array(z.unknown()).readonly().optional(),
  },
  async ({ query, params = [] }, reading) => {
    const { dialect, fromMysql } = reading;
    const text = sqlFor(query, reading);
    const lexicon = typeof query === 'string' ? lexiconFor(text, dialect.lexicon, fromMysql) : dialect.lexicon;
    const isMysql = lexicon === mysqlLexicon && (fromMysql || text.includes('`'));
    const origin = typeof query !== 'string' ? 'own' : isMysql ? 'mysql' : 'any';
    const tokens = tokenize(text, lexicon);
    if (tokens.length === 0) return origin === 'own' ? [] : refuse('the query is empty');
    // The semicolons in the body of a trigger or a routine end nothing.
    const hasBody = isToken(tokens[0], 'create') && tokens.some((token) => isToken(token, 'begin'));
    const unused = toParameters(params);
    const changes: Change[] = [];
    for (const part of hasBody ? [tokens] : splitTokens(tokens, ';')) {
      const sql = textOf(text, part);
      const { parameterCount, controlsTransaction, keyword } = readStatement(sql, { ...dialect, lexicon });
      if (controlsTransaction) refuse(`leave out "${keyword}": the migration has its own transaction`);
      if (parameterCount > unused.length)
        refuse(`the query has more placeholders (?) than the ${params.length} params`);
      // The migration lock does their job, and a locked connection could not write its progress.
      if (origin !== 'own' && /^(?:un)?lock\s+tables\b/i.test(sql)) continue;
      const parameters = unused.splice(0, parameterCount);
      const read = origin === 'own' || parameterCount > 0 ? undefined : await asChanges(sql, isMysql, reading);
      changes.push(...(read ?? [{ kind: 'sql', sql, parameters, origin }]));
    }
    return unused.length > 0
      ? refuse(`the query has fewer placeholders (?) than the ${params.length} params`)
      : changes;
  },
);
