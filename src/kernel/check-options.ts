import { KeelsonError } from './keelson-error.ts';
import { didYouMean } from './nearest.ts';
import { isPlainObject } from './plain-object.ts';

/** Refuses options that `owner` does not know. Apps run without a type check, and an ignored option may be a guard. */
export function checkOptions(owner: string, options: unknown, known: readonly string[]): void {
  if (!isPlainObject(options)) {
    throw new KeelsonError('declaration_invalid', `${owner} takes an object with the options ${known.join(', ')}.`);
  }
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  const hint = didYouMean(unknown, known) || ` Its options are ${known.join(', ')}.`;
  throw new KeelsonError('declaration_invalid', `${owner} has no option "${unknown}".${hint}`);
}
