import { ConfigService } from '../../config/index.ts';
import { Database } from '../../database/index.ts';
import type { CursorPage } from '../../entities/index.ts';
import { BlacklistException, currentUser, middleware, networkOf } from '../../http/index.ts';
import { checkOptions, inject, KeelsonError } from '../../kernel/index.ts';
import { BlacklistRow } from '../rows.ts';
import { inSeconds } from '../time.ts';
import { AuditTrail } from './audit-trail.ts';

/** Something that an address or a user has done. */
export interface BlacklistEntry {
  readonly id: number;
  /** Of an IPv6 address, its network of 64 bits. */
  readonly ip: string | null;
  readonly userId: number | null;
  readonly reason: string;
  readonly severity: number;
  readonly createdAt: Date;
}

const storedFor = (ip: string): string => networkOf(ip.trim()).slice(0, 64);

/** Refuses clients that have done too much harm of late. Until `security.blacklist.enabled` is set, it keeps and refuses nothing. */
export class Blacklist {
  readonly #settings = inject(ConfigService).get('security.blacklist');
  readonly #database = inject(Database);

  /** Counts an offence against an address, a user or both. */
  async addEntry(ip: string | null, userId: number | null, reason: string, severity = 1): Promise<void> {
    if (!Number.isInteger(severity) || severity < 1)
      throw new KeelsonError('declaration_invalid', 'The severity of addEntry() is a whole number from 1.');
    if (!this.#settings.enabled) return;
    const cut = reason.slice(0, 255).toWellFormed().replaceAll('\0', '');
    await BlacklistRow.create({
      ip: ip && storedFor(ip),
      user_id: userId,
      reason: cut,
      severity,
      created_at: new Date(),
    });
  }

  /** Whether the address, or the user, is above the threshold. */
  async isBlacklisted(ip: string | null, userId: number | null = null): Promise<boolean> {
    if (!this.#settings.enabled) return false;
    return Boolean(
      (ip && (await this.#isAbove('ip', storedFor(ip)))) || (userId && (await this.#isAbove('user_id', userId))),
    );
  }

  /** The newest first. */
  async list(paging: { cursor?: string | undefined; perPage?: number } = {}): Promise<CursorPage<BlacklistEntry>> {
    checkOptions('list()', paging, ['cursor', 'perPage']);
    const page = await BlacklistRow.paginateByCursor({ ...paging, order: { id: 'desc' } });
    const items = page.items.map(({ id, ip, user_id, reason, severity, created_at }) => ({
      id,
      ip,
      userId: user_id,
      reason,
      severity,
      createdAt: created_at,
    }));
    return { ...page, items };
  }

  /** Removes the entries of an address, and those of a user. Says how many. */
  async clear(ip: string | null, userId: number | null = null): Promise<number> {
    const or = [...(ip ? [{ ip: storedFor(ip) }] : []), ...(userId ? [{ user_id: userId }] : [])];
    if (or.length === 0) return 0;
    return this.#database.transaction(async () => {
      await inject(AuditTrail).record('blacklist.cleared', userId, { ip });
      return BlacklistRow.deleteMany({ or });
    });
  }

  async #isAbove(column: 'ip' | 'user_id', value: string | number): Promise<boolean> {
    const sql = `select sum(severity) as total from sys_blacklist where ${column} = ? and created_at > ?`;
    const [row] = await this.#database.query(sql, [value, inSeconds(-this.#settings.trigger_period)]);
    return Number(row?.total) > this.#settings.threshold;
  }
}

export const refuseBlacklisted = middleware(async ({ request }, next) => {
  const blacklist = inject(Blacklist);
  if (await blacklist.isBlacklisted(request.ip)) throw new BlacklistException();
  const id = (await currentUser())?.id;
  if (typeof id === 'number' && (await blacklist.isBlacklisted(null, id))) throw new BlacklistException();
  return next();
});
