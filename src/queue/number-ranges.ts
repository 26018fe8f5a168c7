import { KeelsonError } from '../kernel/index.ts';

/** The values that an option takes. */
export type NumberRange = readonly [kind: 'a whole number' | 'a number of seconds', least: number, most: number];

/** What the range needs, if the value is not that. */
export function rangeFault([kind, least, most]: NumberRange, value: unknown): string | undefined {
  const fits =
    typeof value === 'number' && value >= least && value <= most && (kind !== 'a whole number' || value % 1 === 0);
  return fits ? undefined : `${kind} from ${least} to ${most}`;
}

/** Refuses the first option of `owner` that is given, and outside its range. */
export function checkRanges<Name extends string>(
  owner: string,
  options: { readonly [Key in NoInfer<Name>]?: unknown },
  ranges: Readonly<Record<Name, NumberRange>>,
): void {
  for (const name in ranges) {
    const fault = options[name] !== undefined && rangeFault(ranges[name], options[name]);
    if (fault) throw new KeelsonError('declaration_invalid', `"${name}" of ${owner} is ${fault}.`);
  }
}
