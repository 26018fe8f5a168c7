import { randomBytes } from 'node:crypto';
import type { Query, ScratchDatabase } from '../dialect.ts';

/** Creates a database with a random name on the server that `query` is connected to. */
export async function scratchOnServer(query: Query, dropOptions = ''): Promise<ScratchDatabase> {
  const dbname = `keelson_test_${randomBytes(8).toString('hex')}`;
  await query(`create database ${dbname}`);
  return { settings: { dbname }, drop: async () => void (await query(`drop database ${dbname} ${dropOptions}`)) };
}
