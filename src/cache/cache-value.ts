import { fromTypedJson, KeelsonError, toTypedJson, UnstorableValue } from '../kernel/index.ts';

/** Half of the packet that MySQL takes by default. */
const MOST_BYTES = 8 * 1024 * 1024;

// The first byte of an entry says what the rest is.
const JSON_TEXT = 'j';
const BYTES = 'b';
const CLAIM = 'c';

const kindOf = (bytes: Uint8Array | undefined): string => String.fromCharCode(bytes?.[0] ?? 0);

const bytesOf = (value: unknown): Buffer =>
  value instanceof Uint8Array
    ? Buffer.concat([Buffer.from(BYTES), value])
    : Buffer.from(JSON_TEXT + toTypedJson(value));

/** Encoding makes three copies, which for a huge text could use up the heap before it is refused. */
const isSurelyOver = (value: unknown): boolean =>
  (typeof value === 'string' || value instanceof Uint8Array) && value.length > MOST_BYTES;

export function encode(key: string, value: unknown): Uint8Array {
  let problem = `it has more than ${MOST_BYTES} bytes`;
  try {
    const bytes = isSurelyOver(value) ? undefined : bytesOf(value);
    if (bytes && bytes.length <= MOST_BYTES + 1) return bytes;
  } catch (error) {
    if (!(error instanceof UnstorableValue)) throw error;
    problem = `${error.message}. The cache takes JSON, dates, bigints and bytes; of an entity, getBaseFields()`;
  }
  throw new KeelsonError('cache_invalid', `The value for "${key}" cannot be cached: ${problem}.`);
}

/** A copy of its own for each caller. Undefined for no entry, a claim, or a form that this version does not know. */
export function decode(bytes: Uint8Array | undefined): unknown {
  if (!bytes) return undefined;
  if (kindOf(bytes) === BYTES) return Buffer.from(bytes.subarray(1));
  if (kindOf(bytes) !== JSON_TEXT) return undefined;
  return fromTypedJson(Buffer.from(bytes.buffer, bytes.byteOffset + 1, bytes.length - 1).toString());
}

export const isValue = (bytes: Uint8Array | undefined): bytes is Uint8Array =>
  [JSON_TEXT, BYTES].includes(kindOf(bytes));

/** Stands for a result of `undefined`, which is given to those who wait, and not stored. */
export const NOTHING: Uint8Array = new Uint8Array();

/** Stands in a key's place while `owner` computes its value. It changes with each `beat`, as a sign of life. */
export const claimOf = (owner: string, beat: number): Buffer => Buffer.from(`${CLAIM}${owner} ${beat}`);

/** Who has made a claim. Undefined for anything else. */
export const ownerOf = (bytes: Uint8Array | null | undefined): string | undefined =>
  bytes && kindOf(bytes) === CLAIM ? Buffer.from(bytes).toString().slice(1).split(' ')[0] : undefined;
