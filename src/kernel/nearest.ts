import { requirePackage } from './require-package.ts';

const { distance }: typeof import('fastest-levenshtein') = requirePackage('fastest-levenshtein');

const LONGEST_NAME = 100;

const bare = (name: string): string => name.slice(0, LONGEST_NAME).toLowerCase().replace(/[-_]/g, '');

/** How many edits separate two names, whatever their letter case and word separators. */
export function editsBetween(a: string, b: string): number {
  return distance(bare(a), bare(b));
}

/** The candidate that `name` most likely stands for, if any is close. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  const typed = bare(name);
  let best: string | undefined;
  let fewest = Math.max(2, Math.floor(typed.length / 3)) + 1;
  for (const candidate of candidates) {
    const known = bare(candidate);
    const overlaps = Math.min(typed.length, known.length) >= 4 && (known.includes(typed) || typed.includes(known));
    const edits = Math.min(distance(typed, known), overlaps ? 2 : Infinity);
    if (edits < fewest) [best, fewest] = [candidate, edits];
  }
  return best;
}

/** A sentence to append to an error, with its leading space; empty when nothing is close. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const match = nearest(name, candidates);
  return match === undefined ? '' : ` Did you mean "${match}"?`;
}
