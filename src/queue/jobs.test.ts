import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { openApp, testApp } from '../../test/support/apps.ts';
import { deferred } from '../../test/support/deferred.ts';
import { DATABASE_ENGINES, EMPTY, MEMORY_ENGINE, queueApp } from '../../test/support/queues.ts';
import { define, inject, Job, JobHandler, job, MemoryQueue, QueueService, z } from '../index.ts';
import { AppFolder } from '../kernel/index.ts';
import { backoff } from './worker/failures.ts';

const [SQLITE] = DATABASE_ENGINES;
const jobFile = (body) => ({ 'jobs/own.ts': `import { inject, Job, JobHandler, job, z } from 'keelson';\n${body}` });
const failure = (code, text) => ({ code, message: expect.stringContaining(text) });

test('a payload is checked at dispatch, and a schema converts it once', async () => {
  const files = jobFile(`export const report = job({
    payload: z.object({ id: z.int(), cents: z.number().transform((n) => n * 100), kind: z.string().default('a') }),
    handle: (context) => inject('handle')(context),
  });`);
  const { app, queues, load, runs } = await queueApp(SQLITE, { files });
  const { report } = await load('jobs/own.ts');
  await expect(queues.dispatch(report({ id: 'x', cents: 1 }))).rejects.toMatchObject(
    failure('job_data_invalid', '"report" is wrong. id:'),
  );
  await expect(queues.dispatchMany([report({ id: 1, cents: 1 }), report({})])).rejects.toThrow('is wrong');
  await queues.dispatch(report({ id: 1, cents: 2 }));
  await app.runJobs();
  expect(runs).toEqual([{ id: 1, cents: 200, kind: 'a' }]);
});

test('a payload may reach its limit in bytes, and holds only what comes back the same', async () => {
  const { queues, probe } = await queueApp(SQLITE, { queue: { payload_limit: 102 } });
  await queues.dispatch(probe('ü'.repeat(50)));
  await expect(queues.dispatch(probe(`${'ü'.repeat(50)}.`))).rejects.toMatchObject(
    failure('job_too_large', '103 bytes'),
  );
  await queues.dispatch(probe('x'.repeat(500)), { payloadLimit: 502 });
  await expect(queues.dispatch(probe({ a: [new Map()] }))).rejects.toThrow(
    'its part a.0 is an object of the class Map',
  );
  await expect(queues.dispatch(probe(Number.NaN))).rejects.toThrow('it is NaN');
  expect(await queues.count()).toBe(2);
});

test('a subclass of Job reaches its handler as an instance, with its own defaults', async () => {
  const files = jobFile(`export class Welcome extends Job {
      constructor(readonly userId: bigint, private readonly name: string) { super(); }
      getName() { return this.name; }
      override getJobOptions() { return { queue: 'mail', maxAttempts: 7 }; }
    }
    export class WelcomeHandler extends JobHandler<Welcome> {
      static job = Welcome;
      readonly note = inject('handle');
      handle(job, { maxAttempts, id }) { this.note({ payload: [job.userId, job.getName(), maxAttempts, job.getJobId() === id] }); }
    }`);
  const { app, queues, load, runs } = await queueApp(SQLITE, { files });
  const { Welcome, WelcomeHandler } = await load('jobs/own.ts');
  await queues.dispatch(new Welcome(5n, 'a'));
  await queues.dispatch(new Welcome(6n, 'b'), 'default', 0, 2);
  expect([await queues.count('mail'), await queues.getJobHandler(new Welcome())]).toEqual([
    1,
    expect.any(WelcomeHandler),
  ]);
  await app.runJobs();
  expect(runs.sort()).toEqual([
    [5n, 'a', 7, true],
    [6n, 'b', 2, true],
  ]);
});

test('a job and its handler may implement their classes, and dispatch may leave the queue out', async () => {
  const files = jobFile(`export class Plain implements Job {
      private jobId = '';
      getJobId() { return this.jobId; }
      setJobId(id: string) { this.jobId = id; }
      getJobName() { return 'plain'; }
    }
    export class PlainHandler implements JobHandler<Plain> {
      static job = Plain;
      handle(job, { maxAttempts }) { inject('handle')({ payload: [job.getJobId(), maxAttempts] }); }
    }`);
  const { queues, load, runs, work } = await queueApp(MEMORY_ENGINE, { files });
  const { Plain } = await load('jobs/own.ts');
  await queues.dispatch(new Plain(), undefined, 60);
  const id = await queues.dispatch(new Plain(), undefined, undefined, 5);
  await work({ stopWhenEmpty: true }).result;
  expect([runs, await queues.counts()]).toEqual([[[id, 5]], { ...EMPTY, delayed: 1 }]);
});

test('a job without a handler is tried again, since the next deployment may bring one', async () => {
  class Late extends Job {}
  const { app, queues, runs } = await queueApp(SQLITE);
  await queues.dispatch(new Late());
  expect(await app.runJobs()).toEqual({ done: 0, failed: 3 });
  expect((await queues.getFailed().list())[0].error).toContain('There is no handler for the job "Late"');
  class LateHandler extends JobHandler {
    handle(job) {
      runs.push(job);
    }
  }
  queues.registerJobHandler(Late, LateHandler);
  await queues.getFailed().retry();
  expect([await app.runJobs(), runs]).toEqual([{ done: 1, failed: 0 }, [expect.any(Late)]]);
});

test('what no worker could run is refused at dispatch', async () => {
  class Hidden extends Job {
    #id = 1;
    getId() {
      return this.#id;
    }
  }
  const { queues, probe } = await queueApp(SQLITE);
  const refusals = [
    [() => queues.dispatch(probe), 'Call it first'],
    [() => queues.dispatch(job({ handle() {} })()), 'Export what job() returns'],
    [() => queues.dispatch(new Hidden()), '#private fields'],
    [() => queues.dispatch(probe(1), { dealy: 5 }), 'Did you mean "delay"?'],
    [() => queues.dispatch(probe(1), { delay: -1 }), '"delay" of dispatch() is a number of seconds'],
    [() => queues.dispatch(probe(1), { maxAttempts: 0 }), 'from 1 to'],
    [() => queues.dispatch(probe(1), { unique: 5 }), '"unique" of dispatch() is a text'],
    [() => queues.dispatch(probe(1), 'a b'), 'cannot name a queue'],
    [() => queues.dispatch(probe(1), 'default-failed'), 'is the dead-letter queue of "default"'],
  ];
  for (const [dispatch, text] of refusals) await expect(dispatch()).rejects.toThrow(text);
  expect(() => job({ payload: { id: z.int() }, handle() {} })).toThrow('must be a schema');
  expect(await queues.counts()).toEqual(EMPTY);
});

test('two jobs of one name keep the app from starting', async () => {
  const text = `import { job } from 'keelson'; export const send = job({ handle() {} });`;
  const app = await openApp({ 'jobs/a.ts': text, 'jobs/b.ts': text }, { env: { PORT: '0' } });
  await expect(app.listen()).rejects.toThrow('"send" is declared by jobs/a.ts (send) and again by jobs/b.ts (send)');
});

test('the wait doubles from 2 seconds, and is capped also at attempt 2000', () => {
  expect([1, 2, 3, 12, 2000].map((attempt) => backoff(attempt, 3600) / 1000)).toEqual([2, 4, 8, 3600, 3600]);
});

test('a job is taken, marked once, and not marked again', async () => {
  const { queues, probe } = await queueApp(SQLITE);
  await queues.dispatch(probe(1));
  const [queue, taken] = [queues.getDefaultQueue(), await queues.popJob()];
  await queue.markJobCompleted(taken);
  await expect(queue.markJobFailed(taken)).rejects.toMatchObject({ code: 'lease_lost' });
});

test('a name can stand for another engine, or for a queue that the app has written', async () => {
  const { app, queues, probe, runs } = await queueApp(SQLITE, {
    handle: ({ payload }) => payload === 'bad' && Promise.reject(new Error('No.')),
  });
  const [waiting, marks] = [[], []];
  queues.register(
    'quick',
    app.run(() => new MemoryQueue('quick')),
  );
  queues.register('own', {
    getName: () => 'own',
    dispatch: async (job) => waiting.push(job) && job.getJobId(),
    count: async () => waiting.length,
    popJob: async () => waiting.shift() ?? null,
    markJobCompleted: async (job) => marks.push(job.payload),
    markJobFailed: async (_, error) => marks.push(error.message),
    clear: async () => waiting.splice(0),
  });
  await queues.dispatch(probe('quick'), 'quick');
  await queues.dispatchMany([probe('good'), probe('bad')], { queue: 'own' });
  expect(queues.getQueueNames()).toEqual(['default', 'quick', 'own']);
  await app.runJobs();
  expect([runs.sort(), marks]).toEqual([
    ['bad', 'good', 'quick'],
    ['good', 'No.'],
  ]);
  expect(() => queues.register('half', { getName() {} })).toThrow('has no method dispatch()');
});

test('a worker stops after its jobs, or after its time also while idle', async () => {
  const { queues, probe, work } = await queueApp(SQLITE);
  await queues.dispatchMany(Array.from({ length: 100 }, (_, n) => probe(n)));
  expect(await work({ maxJobs: 30, concurrency: 8 }).result).toEqual({ done: 30, failed: 0 });
  expect(await queues.counts()).toEqual({ ...EMPTY, ready: 70 });
  expect(await work({ queues: ['empty'], maxRuntime: 0.05, emptySleep: 3600 }).result).toEqual({ done: 0, failed: 0 });
  expect(() => work({ concurrency: 0 })).toThrow('"concurrency" of work() is a whole number from 1');
});

test('a long queue does not starve the one beside it', async () => {
  const { queues, probe, work, runs } = await queueApp(MEMORY_ENGINE);
  await queues.dispatchMany(Array.from({ length: 5000 }, () => probe('long')));
  await queues.dispatch(probe('short'), 'mail');
  await work({ queues: ['default', 'mail'], maxJobs: 10 }).result;
  expect(runs).toContain('short');
});

test('closing an app lets its running job finish, and ends work()', async () => {
  const [gate, events] = [deferred(), []];
  const pass = async () => {
    events.push('started');
    await gate;
    events.push('ended');
  };
  const files = jobFile(`export const wait = job({ handle: () => inject('pass')() });`);
  const app = await openApp(files, { overrides: [define('pass', () => pass)] });
  const working = app.work();
  const { wait } = await app.run(() => inject(AppFolder).import('jobs/own.ts'));
  await app.run(() => inject(QueueService).dispatch(wait()));
  await expect.poll(() => events).toEqual(['started']);
  const closing = app.close().then(() => events.push('closed'));
  setTimeout(gate.resolve, 50);
  await closing;
  expect([events, await working]).toEqual([['started', 'ended', 'closed'], { done: 1, failed: 0 }]);
});

test('the Redis engine needs an address', async () => {
  await expect(testApp({}, { env: { QUEUE_ENGINE: 'redis' } })).rejects.toThrow('Set REDIS_URL');
});

test('a job that ends whole just after its time is done', async () => {
  const { app, queues, probe } = await queueApp(MEMORY_ENGINE, { handle: () => sleep(1100) });
  await queues.dispatch(probe(1), { timeout: 1 });
  expect(await app.runJobs()).toEqual({ done: 1, failed: 0 });
});

test('a worker that is to stop when empty does so among many queues and short sleeps', async () => {
  const { work } = await queueApp(SQLITE);
  const queues = Array.from({ length: 100 }, (_, n) => `q${n}`);
  expect(await work({ queues, emptySleep: 0.001, stopWhenEmpty: true }).result).toEqual({ done: 0, failed: 0 });
});

test('a job and a task that outlast the closing of their app are told', async () => {
  const [started, told] = [[], []];
  const wait = async ({ signal }) => {
    started.push(signal);
    await once(signal, 'abort');
    told.push(signal.reason.code);
  };
  const files = {
    ...jobFile(`export const long = job({ handle: (context) => inject('wait')(context) });`),
    'tasks/long.ts': `import { inject, task } from 'keelson'; export default task({ schedule: '* * * * * *', run: (context) => inject('wait')(context) });`,
  };
  const app = await openApp(files, {
    config: { server: { shutdown_timeout: 0.1 }, logging: { level: 'error' } },
    overrides: [define('wait', () => wait)],
  });
  const working = app.work();
  await app.run(async () => inject(QueueService).dispatch((await inject(AppFolder).import('jobs/own.ts')).long()));
  await expect.poll(() => started).toHaveLength(2);
  await Promise.all([app.close(), working]);
  expect(told).toEqual(['lease_lost', 'lease_lost']);
});
