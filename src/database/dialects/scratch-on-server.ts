import { randomBytes } from 'node:crypto';
import { codeOf, KeelsonError, messageOf } from '../../kernel/index.ts';
import type { Query, ScratchDatabase } from '../dialect.ts';

/** Creates a database with a random name on the server that `query` is connected to. */
export async function scratchOnServer(query: Query, dropOptions = ''): Promise<ScratchDatabase> {
  const dbname = `keelson_test_${randomBytes(8).toString('hex')}`;
  await query(`create database ${dbname}`).catch((cause) => {
    if (codeOf(cause) !== 'query_failed') throw cause;
    const message = `A test needs a database of its own, so its user must be allowed to create one. ${messageOf(cause)}`;
    throw new KeelsonError('query_failed', message, { cause });
  });
  return { settings: { dbname }, drop: async () => void (await query(`drop database ${dbname} ${dropOptions}`)) };
}
