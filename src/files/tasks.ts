import { type TaskContext, task } from '../kernel/index.ts';
import { sweepObjects } from './objects.ts';
import { LinkRow } from './rows.ts';

async function sweep({ signal }: TaskContext): Promise<void> {
  await LinkRow.deleteMany({ expires_at: { lt: new Date() } });
  while (await sweepObjects()) signal.throwIfAborted();
}

export const TASKS = {
  'keelson.sweepFiles': task({ schedule: '*/10 * * * *', run: sweep }),
};
