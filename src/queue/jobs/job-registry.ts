import { AppFolder, Container, didYouMean, inject, KeelsonError, nameOfExport } from '../../kernel/index.ts';
import { JobKind, kindOf, PayloadJob } from './declared-job.ts';
import type { Job, JobClass, JobHandler, JobHandlerClass } from './job.ts';

interface Entry {
  readonly kind: JobKind | JobClass;
  readonly handler?: JobHandlerClass;
  readonly origin: string;
}

const invalid = (message: string): KeelsonError => new KeelsonError('declaration_invalid', message);

export const isJobName = (name: unknown): name is string => typeof name === 'string' && /^\P{C}{1,200}$/u.test(name);

/** By its shape, since a class may implement `JobHandler` and not extend it. */
const isHandlerClass = (value: unknown): value is JobHandlerClass =>
  typeof value === 'function' && typeof value.prototype?.handle === 'function';

function nameOfClass(type: JobClass, origin: string): string {
  if (typeof type?.prototype?.getJobName === 'function') return Object.create(type.prototype).getJobName();
  throw invalid(`${origin} needs a subclass of Job.`);
}

/** The kinds of job that the app has, by name. */
export class JobRegistry {
  readonly #container = inject(Container);
  readonly #entries = new Map<string, Entry>();
  /** Classes that were dispatched without a handler, which another program may have. */
  readonly #seen = new Map<string, JobClass>();
  #loading: Promise<void> | undefined;

  constructor(builtIns: readonly (readonly [JobClass, JobHandlerClass])[] = []) {
    for (const [type, handler] of builtIns) this.register(type, handler, 'Keelson');
  }

  register(type: JobClass, handler: JobHandlerClass, origin: string): void {
    if (!isHandlerClass(handler)) throw invalid(`${origin} needs a class with a handle method.`);
    this.#add(nameOfClass(type, origin), { kind: type, handler, origin });
  }

  /** Reads `jobs/`, once. */
  load(): Promise<void> {
    this.#loading ??= this.#container.run(() => this.#read());
    return this.#loading;
  }

  kindNamed(name: string): JobKind | JobClass | undefined {
    return this.#entries.get(name)?.kind ?? this.#seen.get(name);
  }

  /** Whether a worker would read the job back as what it is. */
  admits(name: string, job: Job): boolean {
    const known = this.#entries.get(name)?.kind;
    if (job instanceof PayloadJob) return job.kind === undefined || job.kind === known;
    if (!known) this.#seen.set(name, job.constructor as JobClass);
    return !known || known === job.constructor;
  }

  handlerFor(name: string): JobHandler {
    const { kind, handler } = this.#entries.get(name) ?? {};
    if (kind instanceof JobKind) return kind;
    if (handler) return this.#container.get(handler);
    const hint = didYouMean(name, this.#entries.keys()) || ' Export it from a file in jobs/.';
    throw new KeelsonError('job_unknown', `There is no handler for the job "${name}".${hint}`);
  }

  async #read(): Promise<void> {
    for (const [file, exports] of await inject(AppFolder).importAll('jobs')) {
      for (const [exported, item] of Object.entries(exports)) {
        const origin = `${file} (${exported})`;
        const kind = kindOf(item);
        if (kind) {
          kind.name ??= nameOfExport(file, exported);
          this.#add(kind.name, { kind, origin });
        } else if (isHandlerClass(item) && 'job' in item) {
          this.register(item.job as JobClass, item, origin);
        }
      }
    }
  }

  #add(name: string, entry: Entry): void {
    if (!isJobName(name)) throw invalid(`${entry.origin}: a job's name is a fixed text of 1 to 200 characters.`);
    const other = this.#entries.get(name);
    if (other && (other.kind !== entry.kind || other.handler !== entry.handler)) {
      throw invalid(`The job "${name}" is declared by ${other.origin} and again by ${entry.origin}. Rename one.`);
    }
    this.#entries.set(name, entry);
  }
}
