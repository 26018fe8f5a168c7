import { Job, JobHandler, job, z } from 'keelson';

/** The payloads of the jobs that have run in this process. */
export const handled: unknown[] = [];

export const remember = job({
  payload: z.object({
    label: z.string(),
    at: z.date(),
    big: z.bigint(),
    bytes: z.instanceof(Uint8Array),
    tree: z.json(),
  }),
  handle: ({ payload, attempt }) => {
    if (payload.label === 'failed' && handled.length === 0) throw new Error(`Attempt ${attempt} came too early.`);
    handled.push(payload);
  },
});

export class Greet extends Job {
  readonly label: string;

  constructor(label: string) {
    super();
    this.label = label;
  }
}

export class GreetHandler extends JobHandler<Greet> {
  static job = Greet;

  async handle({ label }: Greet) {
    handled.push({ label });
  }
}
