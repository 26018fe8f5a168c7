import cluster, { type Worker } from 'node:cluster';
import { setTimeout as sleep } from 'node:timers/promises';
import { Load } from '../http/index.ts';
import { inject } from '../kernel/index.ts';
import { relaySamples, WORKER_NUMBER } from '../monitoring/index.ts';
import { closingTime } from './stopping.ts';

/** In milliseconds, before another try at a worker that could not start. */
const PAUSE = 1000;

const endOf = (worker: Worker): Promise<unknown> =>
  worker.isDead() ? Promise.resolve() : new Promise((resolve) => worker.once('exit', resolve));

/** In a worker's app: reports to the parent, and resolves when that has put another worker in its place. */
export function replacement(): Promise<void> {
  const load = inject(Load);
  process.send?.({ keelson: 'closingTime', milliseconds: closingTime() }, () => {});
  return new Promise((resolve) => {
    process.on('message', (message) => {
      if ((message as { keelson?: string } | null)?.keelson !== 'replaced') return;
      load.hasSuccessor = true;
      resolve();
    });
  });
}

/**
 * In a worker that has stopped listening. A connection that the parent was just handing over would hang there for ever if the
 * worker ended without declining it. This waits for an answer of the parent's, which comes behind any such connection.
 */
export async function takeLeave(): Promise<void> {
  const { worker } = cluster;
  if (worker?.isConnected()) await new Promise<void>((resolve) => worker.once('disconnect', resolve).disconnect());
}

/** The parent of `serve --workers`. It holds the port and no app, so that each new worker loads the code anew. */
export class Supervisor {
  readonly #numbers: number[];
  /** The workers that listen, by their numbers. */
  readonly #serving = new Map<number, Worker>();
  readonly #living = new Set<Worker>();
  readonly #closingTimes = new WeakMap<Worker, number>();
  #isStopping = false;
  #reloading: Promise<void> = Promise.resolve();

  constructor(count: number) {
    this.#numbers = Array.from({ length: count }, (_, index) => index + 1);
  }

  /** Keeps the workers running until `stop` resolves, and waits for them to end. False if they could not start. */
  async run(stop: Promise<void>): Promise<boolean> {
    const stopped = stop.then(() => this.#stopAll());
    const starting = this.#startAll();
    this.#reloading = starting.then(() => {});
    process.on('SIGHUP', () => {
      this.#reloading = this.#reloading.then(() => this.#reload());
    });
    const isSound = (await starting) || this.#isStopping;
    await (isSound ? stopped : this.#stopAll());
    return isSound;
  }

  /** The first goes alone, so that a fault in the app is told once. */
  async #startAll(): Promise<boolean> {
    const [first = 1, ...others] = this.#numbers;
    return (await this.#start(first)) && (await Promise.all(others.map((other) => this.#start(other)))).every(Boolean);
  }

  /** Resolves once the new worker listens and has taken the number, or with false if it has ended before. */
  async #start(number: number): Promise<boolean> {
    if (this.#isStopping) return false;
    const worker = cluster.fork({ [WORKER_NUMBER]: number }).on('error', () => {});
    this.#living.add(worker);
    worker.on(
      'message',
      (message) => message?.keelson === 'closingTime' && this.#closingTimes.set(worker, message.milliseconds),
    );
    relaySamples(worker, () => [...this.#serving.values()]);
    const replaced = await new Promise<Worker | undefined | false>((resolve) => {
      worker.once('listening', () => {
        resolve(this.#serving.get(number));
        this.#serving.set(number, worker);
      });
      worker.once('exit', (code, signal) => {
        resolve(false);
        this.#living.delete(worker);
        if (this.#serving.get(number) === worker) void this.#revive(number, signal ?? `code ${code}`);
      });
    });
    if (replaced) this.#end(replaced, () => replaced.send({ keelson: 'replaced' }, () => {}));
    return replaced !== false;
  }

  async #revive(number: number, reason: string): Promise<void> {
    this.#serving.delete(number);
    if (this.#isStopping) return;
    console.error(`Worker ${number} has ended with ${reason}. Starting another.`);
    while (!this.#isStopping && !this.#serving.has(number) && !(await this.#start(number))) await sleep(PAUSE);
  }

  /** Each old worker goes only when its successor listens. */
  async #reload(): Promise<void> {
    for (const number of this.#numbers) {
      if (await this.#start(number)) continue;
      if (!this.#isStopping) console.error('A new worker could not start, so the old ones go on.');
      return;
    }
    console.log('Every worker has been replaced.');
  }

  /** A worker that is caught in a loop hears no request. */
  #end(worker: Worker, ask: () => void): void {
    ask();
    const timer = setTimeout(() => worker.process.kill('SIGKILL'), (this.#closingTimes.get(worker) ?? 0) + PAUSE);
    void endOf(worker).then(() => clearTimeout(timer));
  }

  async #stopAll(): Promise<void> {
    this.#isStopping = true;
    // On Windows any signal ends a process at once, with its open requests.
    const ask = (worker: Worker): unknown =>
      process.platform === 'win32' ? worker.send({ keelson: 'replaced' }, () => {}) : worker.process.kill('SIGTERM');
    for (const worker of this.#living) this.#end(worker, () => ask(worker));
    await Promise.all([...this.#living].map(endOf));
  }
}
