import { Database } from '../../database/index.ts';
import { checkOptions, inject } from '../../kernel/index.ts';
import { packNames } from '../access/names.ts';
import { lockCredentials } from '../credentials.ts';
import { fieldFault, found } from '../refusals.ts';
import { ApiKeyRow, unpack } from '../rows.ts';
import { AuditTrail } from '../security/audit-trail.ts';
import { DAY, inSeconds } from '../time.ts';
import { digestOf, newToken } from '../tokens.ts';
import { Users } from '../users/users.ts';

/** It tells a key from other bearer tokens, for the authenticator and for scanners of leaked secrets. */
export const KEY_PREFIX = 'keel_';
export const KEY_DAYS = { usual: 30, most: 365, renewable: 30 };
const MOST_PER_USER = 50;

/** An API key, without its secret. */
export interface ApiKey {
  readonly id: number;
  readonly name: string;
  /** How the secret starts. */
  readonly hint: string;
  /** Null for a key that can do all that its user can. Otherwise it reaches only what asks for these rights. */
  readonly rights: string[] | null;
  readonly createdAt: Date;
  /** To within a few minutes. */
  readonly usedAt: Date | null;
  readonly expiresAt: Date;
}

/** What `ApiKeys.create()` takes. */
export interface NewApiKey {
  readonly name: string;
  /** Narrows it to these of its user's rights. Without them, it can do all that its user can. */
  readonly rights?: readonly string[] | null | undefined;
  /** By default 30, and at most 365. */
  readonly days?: number | undefined;
}

export function keyFrom({ id, name, hint, rights, created_at, used_at, expires_at }: ApiKeyRow): ApiKey {
  return {
    id,
    name,
    hint,
    rights: rights === null ? null : unpack(rights),
    createdAt: created_at,
    usedAt: used_at,
    expiresAt: expires_at,
  };
}

/** Without those that only wait for the sweep. */
const keysOf = (user_id: number) => ({ user_id, expires_at: { gt: inSeconds(-KEY_DAYS.renewable * DAY) } });

function expiryIn(days = KEY_DAYS.usual): Date {
  if (Number.isInteger(days) && days >= 1 && days <= KEY_DAYS.most) return inSeconds(days * DAY);
  throw fieldFault('days', 'keelson.valid.range', { min: 1, max: KEY_DAYS.most });
}

function within(held: readonly string[], rights: readonly string[]): string {
  const packed = packNames('rights', rights);
  const name = rights.find((right) => !held.includes(right));
  if (name !== undefined) throw fieldFault('rights', 'keelson.accounts.rightNotHeld', { name });
  return packed;
}

/** Users' API keys. Each method takes the owner's id, and does not find another user's key. */
export class ApiKeys {
  readonly #database = inject(Database);
  readonly #audit = inject(AuditTrail);

  /** The oldest first, with those that have expired and can still be renewed. */
  async list(userId: number): Promise<ApiKey[]> {
    return (await ApiKeyRow.getObjects({ filter: keysOf(userId), order: { id: 'asc' } })).map(keyFrom);
  }

  /** Only this gives the `secret`, which goes in `Authorization: Bearer`. */
  async create(userId: number, options: NewApiKey): Promise<ApiKey & { readonly secret: string }> {
    checkOptions('create()', options, ['name', 'rights', 'days']);
    const secret = KEY_PREFIX + newToken();
    return this.#database.transaction(async () => {
      await lockCredentials(userId);
      if ((await ApiKeyRow.countObjects(keysOf(userId))) >= MOST_PER_USER)
        throw fieldFault('', 'keelson.accounts.tooManyKeys', { most: MOST_PER_USER });
      const key = keyFrom(
        await ApiKeyRow.create({
          user_id: userId,
          token_hash: digestOf(secret),
          name: options.name,
          hint: secret.slice(0, KEY_PREFIX.length + 4),
          rights: options.rights && within(found(await inject(Users).get(userId)).rights, options.rights),
          created_at: new Date(),
          expires_at: expiryIn(options.days),
        }),
      );
      await this.#audit.record('api_key.created', userId, { id: key.id, name: key.name, rights: key.rights });
      return { ...key, secret };
    });
  }

  /** Lets a key last so many days from now. That works for 30 days after it has expired. */
  renew(userId: number, id: number, days?: number): Promise<ApiKey> {
    return this.#change('api_key.renewed', userId, id, (row) => row.update({ expires_at: expiryIn(days) }));
  }

  /** Leaves a key only these of its rights. It cannot be widened again. */
  narrow(userId: number, id: number, rights: readonly string[]): Promise<ApiKey> {
    return this.#change('api_key.narrowed', userId, id, async (row) => {
      const held = keyFrom(row).rights ?? found(await inject(Users).get(userId)).rights;
      await row.update({ rights: within(held, rights) });
    });
  }

  /** Deletes a key. Its next request gets a 401. */
  async revoke(userId: number, id: number): Promise<void> {
    await this.#change('api_key.revoked', userId, id, (row) => row.delete());
  }

  #change(event: string, userId: number, id: number, change: (row: ApiKeyRow) => Promise<unknown>): Promise<ApiKey> {
    return this.#database.transaction(async () => {
      const row = found(await ApiKeyRow.getObject({ id, ...keysOf(userId) }, { lock: 'update' }));
      await change(row);
      const key = keyFrom(row);
      await this.#audit.record(event, userId, { id, name: key.name, rights: key.rights });
      return key;
    });
  }
}
