import { z } from 'zod';
import { checkOptions, KeelsonError } from '../../kernel/index.ts';
import { InvalidJobException } from './exceptions.ts';
import { Job, type JobContext, type JobHandler } from './job.ts';
import { checkDispatchOptions, JOB_OPTIONS, type JobOptions } from './job-options.ts';
import { PayloadSchema } from './payload-schema.ts';

/** What `job()` takes. */
export interface JobDeclaration<Schema extends z.ZodType> extends JobOptions {
  /** By default the export's name. Set it to rename the export while jobs wait. */
  readonly name?: string;
  /** Checked at dispatch, and again before each attempt. */
  readonly payload?: Schema;
  /** Does the work. The job is done when this returns, and has failed when it throws. */
  readonly handle: (context: JobContext & { readonly payload: z.output<Schema> }) => unknown;
}

/** Makes a job of one kind from its payload, ready for `dispatch()`. */
export type JobMaker<Payload> = (
  ...payload: undefined extends Payload ? [payload?: Payload] : [payload: Payload]
) => Job & { readonly payload: Payload };

/** What one call of `job()` has declared. */
export class JobKind implements JobHandler<PayloadJob> {
  /** Known once the export is found. */
  name: string | undefined;
  readonly schema: PayloadSchema;
  readonly options: JobOptions;
  readonly #handle: JobDeclaration<z.ZodType>['handle'];

  constructor({ name, payload = z.undefined(), handle, ...options }: JobDeclaration<z.ZodType>) {
    if (typeof handle !== 'function') throw new KeelsonError('declaration_invalid', 'job() needs a handle function.');
    if (!(payload instanceof z.core.$ZodType)) {
      throw new KeelsonError('declaration_invalid', 'The payload of job() must be a schema, such as z.object({ … }).');
    }
    checkDispatchOptions('job()', options);
    this.name = name;
    this.schema = new PayloadSchema(payload);
    this.options = options;
    this.#handle = handle;
  }

  handle({ payload }: PayloadJob, context: JobContext): unknown {
    return this.#handle(Object.assign(context, { payload }));
  }
}

/** A job that `job()` has made, or one whose kind this process does not know. */
export class PayloadJob extends Job {
  readonly payload: unknown;
  readonly #kind: JobKind | string;

  constructor(kind: JobKind | string, payload: unknown) {
    super();
    this.#kind = kind;
    this.payload = payload;
  }

  get kind(): JobKind | undefined {
    return typeof this.#kind === 'string' ? undefined : this.#kind;
  }

  override getJobName(): string {
    const name = typeof this.#kind === 'string' ? this.#kind : this.#kind.name;
    if (name !== undefined) return name;
    throw new InvalidJobException('No worker could find this job. Export what job() returns from a file in jobs/.');
  }

  override getJobOptions(): JobOptions {
    return this.kind?.options ?? {};
  }
}

const KIND = Symbol('kind');

export const kindOf = (exported: unknown): JobKind | undefined =>
  typeof exported === 'function' ? Reflect.get(exported, KIND) : undefined;

/** Declares a kind of job with its handler. Export it from a file in `jobs/`. */
export function job<Schema extends z.ZodType = z.ZodUndefined>(
  declaration: JobDeclaration<Schema>,
): JobMaker<z.input<Schema>> {
  checkOptions('job()', declaration, ['name', 'payload', 'handle', ...JOB_OPTIONS]);
  const kind = new JobKind(declaration as JobDeclaration<z.ZodType>);
  return Object.assign((payload: unknown) => new PayloadJob(kind, payload), { [KIND]: kind }) as never;
}
