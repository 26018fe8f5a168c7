import { setImmediate as nextTurn } from 'node:timers/promises';
import { ConfigService } from '../../config/index.ts';
import { Alarm, Container, inject } from '../../kernel/index.ts';
import { JobRegistry } from '../jobs/job-registry.ts';
import { DEFAULT_QUEUE } from '../queue-names.ts';
import { Attempts } from './attempts.ts';
import { crashOf, isSuspect } from './crashes.ts';
import { Failures } from './failures.ts';
import { Intake } from './intake.ts';
import { isSure, type Lease, type Outcome } from './leases.ts';
import { Outages } from './outages.ts';
import { Pace } from './pace.ts';
import { Settler } from './settler.ts';
import { checkWorkOptions, type WorkOptions, type WorkResult } from './work-options.ts';

// In milliseconds.
/** A job that was claimed ahead and has not begun after this long goes back, for other workers to take. */
const LONGEST_HOARD = 500;
/** Jobs that never wait would otherwise keep timers, and so renewals, from running. */
const LONGEST_SPRINT = 5;
/** How long a suspect waits for the running jobs to end. Those that outlast it have not crashed the worker either. */
const LONGEST_HUSH = 10_000;
/** With this many outcomes unrecorded, nothing more is claimed: a crash would repeat them all. */
const MOST_UNSETTLED = 4000;

/** A pace, in jobs that are worth claiming ahead. */
const BRISK = 400;
const CLAIMS_AT_ONCE = 3;

/** Claims jobs, runs them and records how they ended. */
export class Worker {
  /** Aborts when the worker is told to stop. */
  readonly stopSignal: AbortSignal;
  readonly #container = inject(Container);
  readonly #attempts = inject(Attempts);
  readonly #options: WorkOptions;
  readonly #concurrency: number;
  readonly #alarm = new Alarm();
  readonly #pace = new Pace();
  readonly #outages = new Outages();
  readonly #settler = new Settler(this.#outages, this.#alarm.ring);
  readonly #result = { done: 0, failed: 0 };
  /** Claimed, and not begun. */
  #claimed: Lease[] = [];
  /** The claims that have been answered, and not looked at. */
  readonly #arrived: Lease[][] = [];
  /** The claims that are under way, and how many jobs they ask for. */
  readonly #open = { claims: 0, jobs: 0 };
  /** Whether the loop knows that it wants jobs, and only waits for a queue to have some. */
  #isClaimDue = false;
  #lanes = 0;
  #jobsLeft: number;
  #endsAt = Infinity;
  #restedAt = 0;

  constructor(options: WorkOptions, closing?: AbortSignal) {
    checkWorkOptions(options);
    this.stopSignal = AbortSignal.any([options.signal ?? [], closing ?? []].flat());
    this.#options = options;
    this.#concurrency = options.concurrency ?? inject(ConfigService).get('queue.concurrency');
    this.#jobsLeft = options.maxJobs ?? Infinity;
  }

  /** Resolves once the worker has stopped, and the jobs that were running then have ended. */
  run(): Promise<WorkResult> {
    return this.#container.run(async () => {
      const { queues = [DEFAULT_QUEUE], emptySleep = 1, maxRuntime = Infinity } = this.#options;
      await inject(JobRegistry).load();
      this.#endsAt = performance.now() + maxRuntime * 1000;
      const intake = new Intake(queues, emptySleep * 1000, this.#outages, this.#alarm.ring);
      this.stopSignal.addEventListener('abort', this.#alarm.ring);
      try {
        await this.#work(intake);
      } finally {
        intake.close();
        this.stopSignal.removeEventListener('abort', this.#alarm.ring);
        await this.#releaseAll();
        while (this.#lanes > 0) await this.#alarm.sleep(Infinity);
        this.#settler.hurry();
        while (this.#settler.backlog > 0) await this.#alarm.sleep(Infinity);
      }
      return this.#result;
    });
  }

  #isStopping(now = performance.now()): boolean {
    return this.#jobsLeft <= 0 || now >= this.#endsAt || this.stopSignal.aborted;
  }

  get #isIdle(): boolean {
    return this.#lanes + this.#open.claims + this.#arrived.length + this.#settler.backlog === 0;
  }

  async #work(intake: Intake): Promise<void> {
    let isLastLook = false;
    for (let now = performance.now(); !this.#isStopping(now); now = performance.now()) {
      const arrived = this.#arrived.shift();
      if (arrived) {
        if (arrived.length > 0) isLastLook = false;
        await this.#admit(arrived);
        await this.#rest(performance.now());
        continue;
      }
      const hoardEnds = (this.#claimed[0]?.takenAt ?? Infinity) + LONGEST_HOARD;
      if (now >= hoardEnds) this.#release(this.#claimed.splice(0));
      const { needed, wanted } = this.#appetite(now);
      const isHungry = wanted > 0;
      this.#isClaimDue = isHungry;
      if (this.#options.stopWhenEmpty && this.#isIdle && intake.isDry) {
        // The last jobs may have dispatched others.
        if (isLastLook) return;
        isLastLook = true;
        intake.rouse();
      } else if (isHungry && now >= intake.dueAt(needed)) {
        void this.#claim(intake, needed, wanted);
      } else {
        await this.#alarm.sleep(Math.min(this.#endsAt, hoardEnds, isHungry ? intake.dueAt(needed) : Infinity) - now);
      }
    }
  }

  /** How many jobs could begin at once, and how many to claim. */
  #appetite(now: number): { needed: number; wanted: number } {
    const ahead = this.#pace.ahead(now);
    const held = this.#claimed.length + this.#open.jobs;
    // Claims that overlap keep both this process and the server busy. One lane would lose its jobs' order by that.
    const overlaps = this.#concurrency > 1 && ahead >= BRISK;
    const isSated =
      held > ahead / 2 ||
      this.#open.claims >= (overlaps ? CLAIMS_AT_ONCE : 1) ||
      this.#settler.backlog >= MOST_UNSETTLED;
    const room = isSated ? 0 : this.#jobsLeft - held;
    const needed = Math.max(0, Math.min(room, this.#concurrency - this.#lanes - held));
    return { needed, wanted: Math.min(room, overlaps ? ahead >> 1 : needed + ahead - held) };
  }

  async #claim(intake: Intake, needed: number, most: number): Promise<void> {
    const wanted = Math.min(most, intake.largestClaim);
    this.#open.claims++;
    this.#open.jobs += wanted;
    this.#arrived.push(await intake.claim(Math.min(needed, wanted), wanted));
    this.#open.claims--;
    this.#open.jobs -= wanted;
    this.#alarm.ring();
  }

  async #releaseAll(): Promise<void> {
    this.#release(this.#claimed.splice(0));
    while (this.#open.claims > 0) await this.#alarm.sleep(Infinity);
    this.#release(this.#arrived.splice(0).flat());
  }

  async #admit(leases: readonly Lease[]): Promise<void> {
    const suspect = leases.find(({ claim }) => isSuspect(claim));
    if (suspect) {
      this.#release(leases.filter((lease) => lease !== suspect));
      await this.#releaseAll();
      return this.#runAlone(suspect);
    }
    this.#claimed.push(...leases);
    while (this.#lanes < this.#concurrency && this.#claimed.length > 0 && !this.#isStopping()) void this.#runLane();
  }

  async #runAlone(lease: Lease): Promise<void> {
    const crash = crashOf(lease.claim);
    if (crash) return this.#record(lease, inject(Failures).judge(lease, crash));
    const patience = performance.now() + LONGEST_HUSH;
    const mayBegin = (): boolean => this.#isIdle || (performance.now() >= patience && this.#lanes < this.#concurrency);
    while (!mayBegin() && !this.#isStopping()) await this.#alarm.sleep(LONGEST_HOARD);
    const isMarked =
      !this.#isStopping() &&
      (await lease.source.markAlone(lease.claim).then(
        () => true,
        () => false,
      ));
    if (!isMarked || !isSure(lease)) return this.#release([lease]);
    this.#jobsLeft--;
    this.#record(lease, await this.#attempts.run(lease));
    this.#pace.reset();
  }

  /** Runs claimed jobs one after another, for as long as there are any. */
  async #runLane(): Promise<void> {
    this.#lanes++;
    for (let now = performance.now(); this.#claimed.length > 0 && !this.#isStopping(now); ) {
      const lease = this.#claimed.shift() as Lease;
      if (!isSure(lease, now)) {
        this.#release([lease]);
        continue;
      }
      this.#jobsLeft--;
      this.#record(lease, await this.#attempts.run(lease));
      now = performance.now();
      this.#pace.finished(lease.claim.payload.length, now);
      if (!this.#isClaimDue && this.#appetite(now).wanted > 0) this.#alarm.ring();
      const rest = this.#rest(now);
      if (rest) now = await rest;
    }
    this.#lanes--;
    this.#alarm.ring();
  }

  /** Gives the event loop a turn if it has had none for a while. Resolves with the time. */
  #rest(now: number): Promise<number> | undefined {
    if (now - this.#restedAt < LONGEST_SPRINT) return undefined;
    return nextTurn().then(() => {
      this.#restedAt = performance.now();
      return this.#restedAt;
    });
  }

  #record(lease: Lease, outcome: Outcome): void {
    if (outcome !== 'released') this.#result[outcome === 'done' ? 'done' : 'failed']++;
    this.#settler.add(lease, outcome);
  }

  #release(leases: readonly Lease[]): void {
    for (const lease of leases) this.#settler.add(lease, 'released');
  }
}
