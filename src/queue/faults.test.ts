import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { exporting, tempFolder, writeFiles } from '../../test/support/apps.ts';
import { startScript } from '../../test/support/processes.ts';
import {
  cluster,
  DATABASE_ENGINES,
  DURABLE_ENGINES,
  EMPTY,
  NOTING,
  onEngines,
  REDIS_ENGINE,
} from '../../test/support/queues.ts';
import { relayTo } from '../../test/support/relay.ts';
import { findProgram, freePort, launch } from '../../test/support/servers.js';
import { IS_THOROUGH } from '../../test/support/thorough.ts';
import { Database, inject } from '../index.ts';
import { PayloadJob } from './jobs/declared-job.ts';

const FILES = {
  'jobs/step.ts': `${NOTING}
    import { existsSync } from 'node:fs';
    export const step = job({ payload: z.any(), async handle({ payload: { n, ms, fate, until }, signal }) {
      note({ n, at: 'start' });
      if (ms) await sleep(ms);
      while (until && !existsSync(until)) await sleep(10, undefined, { signal });
      if (fate === 'kill') process.kill(process.pid, 'SIGKILL');
      if (fate === 'throw') throw new Error('Always fails.');
      if (fate === 'uncaught') await new Promise(() => setTimeout(() => { throw new Error('In a timer.'); }));
      note({ n, at: 'end' });
    } });`,
};
const step = (payload) => new PayloadJob('step', payload);
const range = (length) => Array.from({ length }, (_, index) => index);
const numbers = (notes, at) =>
  [...new Set(notes.filter((note) => note.at === at).map(({ n }) => n))].sort((a, b) => a - b);
const WORKER = ['queue:worker', '-e', '0.05'];
const [JOBS, KILLS] = IS_THOROUGH ? [10_000, 6] : [2000, 2];
const SLOWLY = { interval: 100, timeout: 50_000 };

onEngines(DURABLE_ENGINES, 'workers', (target) => {
  test(`of ${JOBS} jobs whose four workers are killed at random, none is lost`, { timeout: 120_000 }, async () => {
    const { queues, notes, start, root } = await cluster(target, FILES, { lease: 3 });
    const fails = (n) => n % 1000 === 999;
    await queues.dispatch(step({ n: 0, until: 'go' }));
    await queues.dispatchMany(
      range(JOBS)
        .slice(1)
        .map((n) => step({ n, ms: 8, ...(fails(n) && { fate: 'throw' }) })),
    );
    const workers = range(4).map(() => start([...WORKER, '-c', '8']));
    const killed = new Set();
    const replace = (victim) => {
      killed.add(workers[victim].child.pid);
      workers[victim].child.kill('SIGKILL');
      workers[victim] = start([...WORKER, '-c', '8']);
    };
    // A random victim may be between two jobs, so the first is one that is sure to hold a job.
    const holder = () => workers.findIndex(({ child }) => child.pid === notes().find(({ n }) => n === 0)?.pid);
    await expect.poll(holder, { interval: 30 }).not.toBe(-1);
    const { done } = workers[holder()];
    replace(holder());
    await done;
    writeFiles(root, { go: '' });
    for (const [round, victim] of fc.sample(fc.nat(3), { seed: 7, numRuns: KILLS, unbiased: true }).entries()) {
      await expect.poll(() => queues.count(), { interval: 30 }).toBeLessThan(JOBS * (0.95 - 0.14 * round));
      replace(victim);
    }
    await expect.poll(() => queues.counts(), SLOWLY).toEqual({ ...EMPTY, failed: JOBS / 1000 });
    expect(numbers(notes(), 'end')).toEqual(range(JOBS).filter((n) => !fails(n)));
    expect((await queues.getFailed().list()).map(({ payload }) => payload.n).sort()).toEqual(
      range(JOBS).filter(fails).sort(),
    );
    // A job starts again only when the worker that had it is dead.
    const [holders, repeats] = [new Map(), []];
    for (const { n, pid } of notes().filter(({ n, at }) => at === 'start' && !fails(n))) {
      if (holders.has(n)) repeats.push(holders.get(n));
      holders.set(n, pid);
    }
    expect(repeats.length).toBeGreaterThan(0);
    expect(repeats.filter((pid) => !killed.has(pid))).toEqual([]);
  });

  test('a job that kills its worker becomes a dead letter, and the jobs beside it do not', async () => {
    const { queues, notes, start } = await cluster(target, FILES, { lease: 0.5 });
    await queues.dispatchMany(
      range(12).map((n) => step(n === 3 ? { n, ms: 10, fate: 'kill' } : { n, ms: 50 })),
      { maxAttempts: 1 },
    );
    let deaths = 0;
    const isOver = async () => (await queues.count()) + (await queues.counts()).running === 0;
    while (deaths < 10 && (await start([...WORKER, '-c', '12', '-r', '1.5']).done).signal) deaths++;
    expect([deaths, await isOver()]).toEqual([3, true]);
    expect(numbers(notes(), 'end')).toEqual(range(12).filter((n) => n !== 3));
    expect(await queues.getFailed().list()).toMatchObject([
      { payload: { n: 3 }, error: expect.stringContaining('died or froze 3 times') },
    ]);
  });

  test('a frozen worker loses its job, and cannot fail it when it wakes', async () => {
    const { queues, notes, start, root } = await cluster(target, FILES, { lease: 1 });
    await queues.dispatch(step({ n: 1, until: 'go' }), { maxAttempts: 1 });
    const frozen = start(WORKER);
    await expect.poll(notes).toHaveLength(1);
    frozen.child.kill('SIGSTOP');
    const heir = start([...WORKER, '-m', '1']);
    await expect.poll(notes).toHaveLength(2);
    frozen.child.kill('SIGCONT');
    frozen.child.kill('SIGTERM');
    expect(await frozen.done).toMatchObject({ code: 0, stdout: expect.stringContaining('0 jobs done and 0 failed') });
    expect(await queues.counts()).toEqual({ ...EMPTY, running: 1 });
    writeFiles(root, { go: '' });
    await heir.done;
    expect([notes().at(-1), await queues.counts()]).toEqual([{ n: 1, at: 'end', pid: heir.child.pid }, EMPTY]);
  });

  test('a job is there after its process has died in the instant of the commit, and not if it died before', async () => {
    const { app, env, root, notes, start, queues } = await cluster(target, FILES);
    const dying = (n, when) => `const { step } = await import('./jobs/step.ts');
      const [db, die] = [k.inject(k.Database), () => process.kill(process.pid, 'SIGKILL')];
      await db.transaction(async () => {
        await db.afterCommit(die);
        await k.inject(k.QueueService).dispatch(step({ n: ${n} }));
        ${when === 'before' ? 'die();' : ''}
      });`;
    expect(await startScript(root, dying(1, 'before'), env).done).toMatchObject({ signal: 'SIGKILL' });
    expect(await startScript(root, dying(2, 'after'), env).done).toMatchObject({ signal: 'SIGKILL' });
    const rows = await app.run(() => inject(Database).query('select queue from sys_jobs'));
    expect(rows).toEqual([{ queue: target.engine === 'redis' ? '(outbox)' : 'default' }]);
    await start([...WORKER, '-m', '1']).done;
    expect([numbers(notes(), 'end'), await queues.counts()]).toEqual([[2], EMPTY]);
  });
});

onEngines(DATABASE_ENGINES.slice(1), 'a worker', (target) => {
  test('rides out the loss of its database in the middle of a job', async () => {
    const { queues, notes, start, env, root } = await cluster(target, FILES);
    const relay = await relayTo(env.DATABASE_URL);
    await queues.dispatch(step({ n: 0, until: 'go' }));
    const worker = start([...WORKER, '-c', '2'], { DATABASE_URL: relay.url });
    await expect.poll(notes).toHaveLength(1);
    relay.down();
    await worker.printed('cannot be reached');
    writeFiles(root, { go: '' });
    await queues.dispatch(step({ n: 1 }));
    await expect.poll(notes).toHaveLength(2);
    relay.up();
    await expect.poll(() => queues.counts()).toEqual(EMPTY);
    expect(notes().map(({ n }) => n)).toEqual([0, 0, 1, 1]);
    expect(worker.output.stdout.match(/cannot be reached/g)).toHaveLength(1);
  });
});

onEngines(DURABLE_ENGINES.slice(1), 'a worker whose connections fall silent', (target) => {
  test('makes new ones', async () => {
    const short = exporting({ database: { timeout: 1 }, redis: { timeout: 1 }, server: { shutdown_timeout: 1 } });
    const { queues, notes, start, env } = await cluster(target, { ...FILES, 'config/config_local.ts': short });
    const variable = target.engine === 'redis' ? 'REDIS_URL' : 'DATABASE_URL';
    const relay = await relayTo(env[variable]);
    await queues.dispatch(step({ n: 0 }));
    const worker = start(WORKER, { [variable]: relay.url });
    await expect.poll(() => queues.counts()).toEqual(EMPTY);
    relay.silence();
    await worker.printed('cannot be reached');
    await queues.dispatch(step({ n: 1 }));
    await expect.poll(() => numbers(notes(), 'end')).toEqual([0, 1]);
    worker.child.kill('SIGTERM');
    expect((await worker.done).code).toBe(0);
  });
});

onEngines([DATABASE_ENGINES[1], REDIS_ENGINE], 'an idle worker', (target) => {
  test('is woken by a dispatch from another process', async () => {
    const { queues, notes, start } = await cluster(target, FILES);
    await queues.dispatch(step({ n: 0 }));
    start(['queue:worker', '-e', '3600']);
    for (const n of [1, 2, 3]) {
      await expect.poll(() => queues.counts()).toEqual(EMPTY);
      await queues.dispatch(step({ n }));
    }
    await expect.poll(() => numbers(notes(), 'end')).toEqual([0, 1, 2, 3]);
  });
});

test.skipIf(!findProgram('redis-server'))(
  'a worker rides out a restart of Redis, during which a commit loses nothing',
  async () => {
    const [port, cwd] = [await freePort(), tempFolder()];
    const args = ['--bind', '127.0.0.1', '--port', String(port), '--appendonly', 'yes', '--appendfsync', 'always'];
    const startRedis = () => launch(findProgram('redis-server'), args, { cwd, ready: /Ready to accept/ });
    let stopRedis = await startRedis();
    onTestFinished(() => stopRedis());
    const { app, queues, notes, start, root } = await cluster(
      { ...REDIS_ENGINE, redis: `redis://127.0.0.1:${port}` },
      FILES,
    );
    await queues.dispatchMany([step({ n: 0, until: 'go' }), step({ n: 1 })]);
    const worker = start(WORKER);
    await expect.poll(notes).toHaveLength(1);
    await stopRedis();
    writeFiles(root, { go: '' });
    await worker.printed('cannot be reached');
    await expect(queues.dispatch(step({ n: 9 }))).rejects.toMatchObject({ code: 'redis_unavailable' });
    await app.run(() => inject(Database).transaction(() => queues.dispatch(step({ n: 2 }))));
    stopRedis = await startRedis();
    await expect.poll(() => notes().map(({ n }) => n)).toEqual([0, 0, 1, 1, 2, 2]);
    await expect.poll(() => queues.counts()).toEqual(EMPTY);
  },
);

test('on SIGTERM a worker finishes its running jobs, and starts no more', async () => {
  const { queues, notes, start, root } = await cluster(DATABASE_ENGINES[0], FILES);
  await queues.dispatchMany(range(5).map((n) => step({ n, until: 'go' })));
  const worker = start([...WORKER, '-c', '2']);
  await expect.poll(notes).toHaveLength(2);
  worker.child.kill('SIGTERM');
  await worker.printed('Stopping');
  writeFiles(root, { go: '' });
  expect(await worker.done).toMatchObject({ code: 0, stdout: expect.stringContaining('2 jobs done') });
  expect([numbers(notes(), 'end'), await queues.counts()]).toEqual([[0, 1], { ...EMPTY, ready: 3 }]);
});

test('after an uncaught exception a worker finishes the other jobs and exits with 1', async () => {
  const { queues, notes, start } = await cluster(DATABASE_ENGINES[0], FILES, { timeout: 1 });
  await queues.dispatchMany([step({ n: 0, fate: 'uncaught' }), step({ n: 1, ms: 300 }), step({ n: 2 })]);
  expect(await start([...WORKER, '-c', '2']).done).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('In a timer.'),
  });
  expect([numbers(notes(), 'end'), await queues.count()]).toEqual([[1], 2]);
});
