import { Engine, type Parameter, type Row, rowsForAnother } from '../../database/index.ts';
import { findContext, inject } from '../../kernel/index.ts';
import { LONGEST_LIST } from './column-sql.ts';

/** The rows for each key, by its `keyText`. */
export type Found = Map<string, Row[]>;
type Fetch = (keys: Parameter[]) => Promise<Found>;

interface Caller {
  /** One key, or a list of them. The caller gets the rows in the same form. */
  readonly texts: string | string[];
  resolve(rows: never): void;
  reject(error: unknown): void;
}

interface Batch {
  readonly keys: Map<string, Parameter>;
  readonly callers: Caller[];
  /** Sends it now, and not at the end of the turn. */
  readonly send: () => void;
  requests: number;
  lastRequest: unknown;
}

/** With all requests in one batch, the database and this process would only take turns at waiting for each other. */
const MOST_REQUESTS = 24;
const NO_ROWS: Row[] = [];

/** The same text for a key as it is asked for and as it is read. */
export function keyText(key: unknown): string {
  if (typeof key !== 'object') return String(key);
  if (key instanceof Uint8Array) return Buffer.from(key).toString('hex');
  return key instanceof Date ? key.toISOString() : String(key);
}

/** Turns the reads of one kind that are asked for in one turn of the event loop into one query. Nothing is kept. */
export class ReadBatcher {
  readonly #engine = inject(Engine);
  /** By transaction, since each sees rows of its own. */
  readonly #open = new WeakMap<object, Map<string, Batch>>();

  /** The rows for each of these keys. Reads with the same `kind` must have the same `fetch`. */
  read(kind: string, keys: readonly Parameter[], fetch: Fetch): Promise<(readonly Readonly<Row>[])[]> {
    const batch = this.#batchFor(kind, fetch);
    const texts = keys.map((key) => {
      const text = keyText(key);
      batch.keys.set(text, key);
      return text;
    });
    return new Promise((resolve, reject) => batch.callers.push({ texts, resolve, reject }));
  }

  /** The same for one key. */
  readOne(kind: string, key: Parameter, fetch: Fetch): Promise<readonly Readonly<Row>[]> {
    const [{ keys, callers }, texts] = [this.#batchFor(kind, fetch), keyText(key)];
    keys.set(texts, key);
    return new Promise((resolve, reject) => callers.push({ texts, resolve, reject }));
  }

  #batchFor(kind: string, fetch: Fetch): Batch {
    const [{ session }, request] = [this.#engine, findContext()?.request];
    const batches = this.#open.get(session) ?? new Map<string, Batch>();
    const open = batches.get(kind);
    if (open && open.lastRequest !== request && ++open.requests > MOST_REQUESTS) {
      open.send();
    } else if (open) {
      open.lastRequest = request;
      return open;
    }
    const batch: Batch = {
      keys: new Map(),
      callers: [],
      requests: 1,
      lastRequest: request,
      send: this.#engine.putOff(() => {
        batches.delete(kind);
        send(batch, fetch).catch((error) => {
          for (const { reject } of batch.callers) reject(error);
        });
      }),
    };
    this.#open.set(session, batches.set(kind, batch));
    return batch;
  }
}

async function send({ keys, callers }: Batch, fetch: Fetch): Promise<void> {
  const all = [...keys.values()];
  const found = await fetch(all.slice(0, LONGEST_LIST));
  for (let start = LONGEST_LIST; start < all.length; start += LONGEST_LIST) {
    for (const [text, rows] of await fetch(all.slice(start, start + LONGEST_LIST))) found.set(text, rows);
  }
  // Callers go on only after this loop, so the first can have the original of what the others get copies of.
  const rowsFor = (text: string): readonly Row[] => {
    const rows = found.get(text) ?? NO_ROWS;
    return keys.delete(text) ? rows : rowsForAnother(rows);
  };
  for (const { texts, resolve } of callers)
    resolve((typeof texts === 'string' ? rowsFor(texts) : texts.map(rowsFor)) as never);
}
