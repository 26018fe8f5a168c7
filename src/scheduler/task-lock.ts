import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { ConfigService } from '../config/index.ts';
import { storableText } from '../database/index.ts';
import { inject, KeelsonError, messageOf, type NamedTask, Redactor } from '../kernel/index.ts';
import type { Ledger, Turn } from './ledger.ts';

const RENEWALS_PER_LEASE = 4;
const LONGEST_ERROR = 2000;
const RETRY_PAUSE = 250;
const NOT_RENEWED = "The task's lock could not be renewed, so another process may start it.";

/** The lock under which a scheduled task runs, in one process at a time. */
export class TaskLock {
  readonly #ledger: Ledger;
  readonly #named: NamedTask;
  readonly #turn: Turn;
  readonly #lost = new AbortController();
  /** By `performance.now()`. It counts from before the ledger was asked, so it never lies after the ledger's own end. */
  #until = 0;
  #isRenewing = false;

  constructor(ledger: Ledger, named: NamedTask, tick?: number) {
    this.#ledger = ledger;
    this.#named = named;
    const lease = Math.ceil(inject(ConfigService).get('queue.lease') * 1000);
    this.#turn = { name: named.name, token: randomUUID(), lease, tick };
  }

  take(): Promise<boolean> {
    this.#until = performance.now() + this.#turn.lease;
    return this.#ledger.take(this.#turn);
  }

  /** Runs the task, and frees the lock. Rejects as the task does. */
  async run(): Promise<void> {
    const timer = setInterval(() => void this.#renew(), this.#turn.lease / RENEWALS_PER_LEASE);
    let failure: string | null = null;
    try {
      await this.#named.task.run({ signal: this.#lost.signal });
    } catch (error) {
      failure = storableText(inject(Redactor).text(messageOf(error)).slice(0, LONGEST_ERROR));
      throw error;
    } finally {
      clearInterval(timer);
      await this.#free(failure);
    }
  }

  abort(why: string): void {
    this.#lost.abort(new KeelsonError('lease_lost', why));
  }

  async #renew(): Promise<void> {
    const askedAt = performance.now();
    if (askedAt >= this.#until) this.abort(NOT_RENEWED);
    if (this.#isRenewing) return;
    this.#isRenewing = true;
    const isHeld = await this.#ledger.renew(this.#turn).catch(() => undefined);
    this.#isRenewing = false;
    if (isHeld) this.#until = askedAt + this.#turn.lease;
    else if (isHeld === false) this.abort(NOT_RENEWED);
  }

  /** Tries for as long as the lock lasts. After that it is free anyway. */
  async #free(failure: string | null): Promise<void> {
    for (;;) {
      try {
        return await this.#ledger.finish(this.#turn, failure);
      } catch {
        if (performance.now() >= this.#until) return;
        await sleep(RETRY_PAUSE);
      }
    }
  }
}
