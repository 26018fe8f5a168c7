import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { deferred } from '../../test/support/deferred.ts';
import { DURABLE_ENGINES, EMPTY, MEMORY_ENGINE, onEngines, queueApp } from '../../test/support/queues.ts';
import { Database, InvalidJobException, inject, JobDataException, JobExecutionException } from '../index.ts';
import { Leases } from './worker/leases.ts';

const THIRTY_DAYS = 30 * 86_400;
const range = (length) => Array.from({ length }, (_, index) => index);

onEngines([MEMORY_ENGINE, ...DURABLE_ENGINES], 'a queue', (target) => {
  test('a job is due in the instant that it is queued, and is held until it is marked', async () => {
    const { queues, probe } = await queueApp(target);
    for (const n of range(20)) {
      const sent = probe({ n });
      const id = await queues.dispatch(sent);
      expect(await queues.count()).toBe(1);
      const job = await queues.popJob();
      expect([job.getJobId(), sent.getJobId(), job.getJobName(), job.payload]).toEqual([id, id, 'probe', { n }]);
      expect([await queues.popJob(), await queues.counts()]).toEqual([null, { ...EMPTY, running: 1 }]);
      await queues.getDefaultQueue().markJobCompleted(job);
    }
    expect(await queues.counts()).toEqual(EMPTY);
  });

  test('jobs run by priority, and then in the order of dispatch', async () => {
    const { app, queues, probe, runs } = await queueApp(target);
    await queues.dispatch(probe('last'), { priority: -1000 });
    await queues.dispatchMany(range(1200).map((n) => probe(n)));
    await queues.dispatch(probe('second'), { priority: 5 });
    await queues.dispatch(probe('first'), { priority: 1000 });
    expect(await app.runJobs()).toEqual({ done: 1203, failed: 0 });
    const expected = ['first', 'second', ...range(1200), 'last'];
    if (target.title !== 'MySQL') return expect(runs).toEqual(expected);
    // A claim skips locked rows, and InnoDB may lock a waiting job's for an instant, so a few are overtaken.
    const places = runs.map((run) => expected.indexOf(run));
    const overtaken = places.filter((place, index) => place < Math.max(...places.slice(0, index)));
    expect([runs.slice(0, 2), new Set(places).size]).toEqual([['first', 'second'], expected.length]);
    expect(overtaken.length).toBeLessThan(25);
  });

  test('a payload that is delayed and retried is the same in every attempt', async () => {
    const payload = {
      none: [],
      empty: {},
      id: 1234567890123456,
      big: 2n ** 70n,
      at: new Date(0),
      text: "\0 ? ' \\ 😀 \ud800",
      $date: 1,
    };
    const handle = ({ attempt, payload: given }) => {
      if (attempt < 3) throw new Error('Not yet.');
      given.done = true;
    };
    const { queues, probe, runs, work } = await queueApp(target, { handle });
    const start = Date.now();
    await queues.dispatch(probe(payload), 'default', 0.3);
    expect([await queues.counts(), await queues.count()]).toEqual([{ ...EMPTY, delayed: 1 }, 1]);
    expect(await work({ maxJobs: 3 }).result).toEqual({ done: 1, failed: 2 });
    expect(Date.now() - start).toBeGreaterThanOrEqual(299);
    expect(runs).toStrictEqual([payload, payload, { ...payload, done: true }]);
  });

  test('any data comes back as it went in', async () => {
    const { app, queues, probe, runs } = await queueApp(target);
    const leaves = [
      fc.string({ unit: 'binary' }),
      fc.bigInt(),
      fc.date({ noInvalidDate: true }),
      fc.maxSafeInteger(),
      fc.boolean(),
      fc.constant(null),
    ];
    const payloads = fc.sample(fc.anything({ values: leaves, maxDepth: 4 }), { seed: 1, numRuns: 200 });
    await queues.dispatchMany(payloads.map((payload) => probe(payload)));
    await app.runJobs();
    expect(runs).toEqual(payloads);
  });

  test('after three attempts a job is a dead letter with its error, to be retried or removed', async () => {
    const attempts = [];
    const handle = ({ payload, attempt, maxAttempts }) => {
      attempts.push(`${payload} ${attempt}/${maxAttempts}`);
      throw new TypeError(`No ${payload}\0 at postgres://shop:hunter22@db/shop`);
    };
    const { app, queues, probe } = await queueApp(target, { handle });
    const a = await queues.dispatch(probe('a'));
    await app.runJobs();
    const b = await queues.dispatch(probe('b'), { maxAttempts: 1 });
    await app.runJobs();
    expect(attempts).toEqual(['a 1/3', 'a 2/3', 'a 3/3', 'b 1/1']);
    expect([await queues.count(), await queues.count('default-failed'), app.reports.length]).toEqual([0, 2, 2]);
    const failed = queues.getFailed();
    const error = expect.stringMatching(/^TypeError: No a(?!.*hunter22).*\n\s+at /);
    expect(await failed.list({ limit: 1 })).toEqual([
      { id: a, name: 'probe', payload: 'a', attempts: 3, error, failedAt: expect.any(Date) },
    ]);
    expect((await failed.list({ offset: 1 })).map(({ id }) => id)).toEqual([b]);
    expect([await failed.retry([a, 'nonsense']), await failed.remove([a]), await failed.retry([])]).toEqual([1, 0, 0]);
    await app.runJobs();
    expect(attempts.slice(4)).toEqual(['a 1/3', 'a 2/3', 'a 3/3']);
    expect([await failed.remove([b]), await failed.count()]).toEqual([1, 1]);
    const letter = await queues.popJob('default-failed');
    expect([letter.getJobId(), letter.payload]).toEqual([a, 'a']);
    await failed.markJobCompleted(letter);
    expect(await queues.counts()).toEqual(EMPTY);
  });

  test('a failure waits for its next attempt, unless its exception rules that out', async () => {
    const errors = [
      new InvalidJobException(),
      new JobDataException(),
      new JobExecutionException('No.', { retry: false }),
      new JobExecutionException(),
      'text',
    ];
    const handle = ({ payload }) => Promise.reject(errors[payload]);
    const { app, queues, probe } = await queueApp(target, { handle, queue: { max_backoff: 3600 } });
    await queues.dispatchMany(range(5).map((n) => probe(n)));
    await app.runJobs();
    expect(await queues.counts()).toEqual({ ...EMPTY, delayed: 2, failed: 3 });
    expect(app.logs.filter(({ message }) => message.includes('runs again in 2 s'))).toHaveLength(2);
  });

  test('a unique key lets one job of its kind wait or run, and is free again afterwards', async () => {
    const { app, queues, probe, other, runs } = await queueApp(target);
    const once = (job, more) => queues.dispatch(job, { unique: 'k', maxAttempts: 1, ...more });
    expect((await Promise.all(range(10).map(() => once(probe(1))))).filter(Boolean)).toHaveLength(1);
    const queue = queues.getDefaultQueue();
    const job = await queue.popJob();
    expect(await once(probe(2))).toBeNull();
    await queue.markJobFailed(job, new Error('No.'));
    const ids = [
      await once(probe(3)),
      await once(other(4)),
      await once(probe(5), { unique: 'K' }),
      await once(probe(6), { queue: 'b' }),
    ];
    expect(ids).not.toContain(null);
    await app.runJobs();
    expect(runs.sort()).toEqual([3, 4, 5, 6]);
    expect(await once(probe(7), { delay: 60 })).not.toBeNull();
    await queues.clear();
    expect(await once(probe(8))).not.toBeNull();
  });

  test('a job whose time is up is told so and fails, even if it never ends', async () => {
    const reasons = [];
    const handle = async ({ payload, signal }) => {
      if (payload === 'deaf') await new Promise(() => {});
      await once(signal, 'abort');
      reasons.push(signal.reason.code);
    };
    const { app, queues, probe } = await queueApp(target, { handle });
    await queues.dispatchMany([probe('polite'), probe('deaf')], { timeout: 0.05, maxAttempts: 2 });
    expect(await app.runJobs()).toEqual({ done: 0, failed: 4 });
    expect(reasons).toEqual(['job_timeout', 'job_timeout']);
    expect((await queues.getFailed().list())[1].error).toContain('took longer than its 0.05 seconds');
  });

  test('a delay or a timeout of thirty days overflows no timer', async () => {
    const warn = vi.spyOn(process, 'emitWarning');
    const { app, queues, probe, runs } = await queueApp(target, { handle: () => sleep(30) });
    await queues.dispatch(probe('later'), { delay: THIRTY_DAYS });
    await queues.dispatch(probe('long'), { timeout: THIRTY_DAYS });
    expect(await app.runJobs()).toEqual({ done: 1, failed: 0 });
    expect([runs, await queues.counts(), warn.mock.calls]).toEqual([['long'], { ...EMPTY, delayed: 1 }, []]);
  });

  test('a job from a transaction runs after its commit, and never after a rollback', async () => {
    const { app, queues, probe, runs, work } = await queueApp(target);
    const db = app.run(() => inject(Database));
    const undone = (payload) =>
      db.transaction(async () => {
        await queues.dispatch(probe(payload), { unique: 'k' });
        throw new Error('Undo.');
      });
    work();
    await app.run(async () => {
      await expect(undone('rolled back')).rejects.toThrow('Undo.');
      await db.transaction(async () => {
        await expect(undone('inner')).rejects.toThrow('Undo.');
        await queues.dispatch(probe('kept'), { unique: 'k' });
        await sleep(150);
        runs.push('commit');
      });
    });
    await expect.poll(() => runs).toEqual(['commit', 'kept']);
    await expect.poll(() => queues.counts()).toEqual(EMPTY);
    expect(runs).toEqual(['commit', 'kept']);
  });

  test('in a transaction a unique key counts at the commit, and holds up no other job', async () => {
    const { app, queues, probe, runs } = await queueApp(target);
    const [inTransaction, once] = [
      (work) => app.run(() => inject(Database).transaction(work)),
      (text) => queues.dispatch(probe(text), { unique: 'k' }),
    ];
    await inTransaction(() => once('old').then(() => once('twin')));
    expect(await queues.counts()).toEqual({ ...EMPTY, ready: 1 });
    // On SQLite no worker can come between.
    const isApart = target.title !== 'SQLite';
    if (!isApart) await app.runJobs();
    await inTransaction(async () => {
      await once('new');
      if (isApart) await app.runJobs();
    });
    await app.runJobs();
    expect([runs, await queues.counts()]).toEqual([['old', 'new'], EMPTY]);
  });

  // A lock in Redis expires by itself, rival or not.
  test.skipIf(target.engine === 'redis')('a job that outlasts its lease without a rival is done once', async () => {
    const handle = async ({ signal }) => {
      if (target.title === 'SQLite') await inject(Database).transaction(() => sleep(1300));
      else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1300);
      await sleep(50, undefined, { signal });
    };
    const { app, queues, probe, runs } = await queueApp(target, { handle, queue: { lease: 1 } });
    await queues.dispatch(probe('long'));
    expect([await app.runJobs(), runs, await queues.counts()]).toEqual([{ done: 1, failed: 0 }, ['long'], EMPTY]);
  });

  test('mail:urgent, mail and Mail are three queues, and clearing one spares the others', async () => {
    const { app, queues, probe, runs } = await queueApp(target);
    for (const name of ['mail:urgent', 'mail', 'Mail', 'mail:wait']) await queues.dispatch(probe(name), name);
    await queues.dispatch(probe('later'), 'mail', 60);
    expect((await queues.findQueueNames()).sort()).toEqual(['Mail', 'default', 'mail', 'mail:urgent', 'mail:wait']);
    await queues.clear('mail');
    expect([
      await queues.count('mail'),
      await queues.count('mail:urgent'),
      queues.get('mail:urgent').getName(),
    ]).toEqual([0, 1, 'mail:urgent']);
    await app.runJobs();
    expect(runs.sort()).toEqual(['Mail', 'mail:urgent', 'mail:wait']);
    await queues.dispatch(probe('x'), 'mail:urgent');
    await queues.clearAll();
    expect(await queues.count('mail:urgent')).toBe(0);
  });

  test('a 5-second job under a 2-second lease runs once among two workers', async () => {
    const handle = ({ signal }) => sleep(5000, undefined, { signal });
    const { queues, probe, runs, work } = await queueApp(target, { handle, queue: { lease: 2 } });
    const workers = [work(), work()];
    await queues.dispatch(probe('slow'));
    await expect.poll(() => queues.counts(), { interval: 200 }).toEqual(EMPTY);
    const results = await Promise.all(workers.map(({ stop }) => stop()));
    expect([runs, results.map(({ done }) => done).sort()]).toEqual([['slow'], [0, 1]]);
  });

  test('whoever has lost a lease cannot settle the job', async () => {
    const { app, queues, probe } = await queueApp(target, { queue: { lease: 0.2 } });
    const queue = queues.getDefaultQueue();
    await queues.dispatchMany([probe(1), probe(2)], { maxAttempts: 1 });
    const [first] = await app.run(() => inject(Leases).take(queue.store, 1));
    const [second] = await app.run(() => inject(Leases).take(queue.store, 1));
    for (const lease of [first, second]) app.run(() => inject(Leases).drop(lease));
    await expect.poll(() => queue.store.tidy().then(() => queues.count())).toBe(2);
    const heirs = await queue.store.claim(2, 60_000);
    expect(heirs.map(({ losses, attempts }) => [losses, attempts])).toEqual([
      [1, 0],
      [1, 0],
    ]);
    expect(await queue.store.complete([first.claim])).toBe(0);
    expect(await queue.store.fail(second.claim, { text: 'Late.', retryIn: null })).toBe(false);
    expect(await queue.store.renew([first.claim], 60_000)).toEqual([first.claim]);
    await queue.store.release([first.claim]);
    expect(await queues.counts()).toEqual({ ...EMPTY, running: 2 });
    expect(await queue.store.complete(heirs)).toBe(2);
  });

  test('slow jobs are not hoarded, not even behind quick ones', async () => {
    const gate = deferred();
    const { queues, probe, runs, work } = await queueApp(target, {
      handle: ({ payload }) => payload === 'slow' && gate,
    });
    await queues.dispatchMany([...range(300), ...range(20).map(() => 'slow')].map((payload) => probe(payload)));
    const worker = work({ concurrency: 2 });
    try {
      await expect.poll(() => runs.length).toBe(302);
      await expect.poll(() => queues.counts()).toEqual({ ...EMPTY, running: 2, ready: 18 });
    } finally {
      void worker.stop();
      gate.resolve();
    }
    expect([await worker.result, await queues.counts()]).toEqual([
      { done: 302, failed: 0 },
      { ...EMPTY, ready: 18 },
    ]);
  });

  test('workers side by side run each job once', async () => {
    const { queues, probe, runs, work } = await queueApp(target);
    await queues.dispatchMany(range(3000).map((n) => probe(n)));
    await Promise.all(range(4).map(() => work({ concurrency: 8, stopWhenEmpty: true }).result));
    expect([runs.sort((a, b) => a - b), await queues.counts()]).toEqual([range(3000), EMPTY]);
  });
});
