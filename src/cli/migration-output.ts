import type { Preview } from '../migrations/index.ts';

/** Where a command's progress goes. With `--json`, stdout holds the JSON alone. */
export const progressTo = (json: boolean | undefined): ((line: string) => void) => (json ? console.error : console.log);

export const countOf = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** A dry run as an SQL text, in which all else is a comment. */
export function previewText(migrations: readonly Preview[], warnings: readonly string[] = []): string {
  const parts = migrations.map(({ name, sql }) => [`-- ${name}`, ...sql].join('\n'));
  const closing = `-- Dry run of ${countOf(migrations.length, 'migration')}. Nothing was changed.`;
  return [...parts, [...warnings.map((warning) => `-- Warning: ${warning}`), closing].join('\n')].join('\n\n');
}
