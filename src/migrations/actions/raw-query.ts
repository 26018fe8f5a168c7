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
import { readDdl } from '../raw/read-ddl.ts';
import { refuse } from '../refusal.ts';
import { sqlText } from '../scalars.ts';
import { actionType, type Reading, sqlFor } from './action-type.ts';

/** The changes that a statement stands for, if all of it can be said in actions. */
async function asChanges(sql: string, isMysql: boolean, reading: Reading): Promise<Change[] | undefined> {
  const actions = await readDdl(sql, isMysql);
  try {
    return actions && (await Promise.all(actions.map(reading.read))).flat();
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
      const parameters = unused.splice(0, parameterCount);
      const read = origin === 'own' || parameterCount > 0 ? undefined : await asChanges(sql, isMysql, reading);
      changes.push(...(read ?? [{ kind: 'sql', sql, parameters, origin }]));
    }
    return unused.length > 0
      ? refuse(`the query has fewer placeholders (?) than the ${params.length} params`)
      : changes;
  },
);
