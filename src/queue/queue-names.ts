import { KeelsonError } from '../kernel/index.ts';

export const DEFAULT_QUEUE = 'default';
export const DEAD_SUFFIX = '-failed';

/** The queue that a name such as `mail-failed` holds the dead letters of. Any other name is returned as it is. */
export const liveName = (name: string): string =>
  typeof name === 'string' && name.endsWith(DEAD_SUFFIX) ? name.slice(0, -DEAD_SUFFIX.length) : name;

export const isQueueName = (name: unknown): boolean => typeof name === 'string' && /^\w[\w:.-]{0,99}$/.test(name);

export function checkQueueName(name: string): void {
  if (!isQueueName(name)) {
    const message = `"${String(name).slice(0, 100)}" cannot name a queue. Use up to 100 letters, digits and the signs _ : . -`;
    throw new KeelsonError('queue_invalid', message);
  }
  if (liveName(name) !== name) refuseDeadLetters(name);
}

export function refuseDeadLetters(name: string): never {
  throw new KeelsonError(
    'queue_invalid',
    `"${name}" is the dead-letter queue of "${liveName(name)}". Only failures put jobs there, and queue:retry runs them again.`,
  );
}
