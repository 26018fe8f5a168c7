import { createHash } from 'node:crypto';
import { isPlainObject, toJson } from '../kernel/index.ts';

function sorted(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(sorted);
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(
    Object.keys(value)
      .sort()
      .map((key) => [key, sorted(value[key])]),
  );
}

/** A short hash of plain data, whatever the order of its keys. These are stored, so the recipe must not change. */
export function digest(value: unknown): string {
  return createHash('sha256')
    .update(toJson(sorted(value)))
    .digest('hex')
    .slice(0, 32);
}
