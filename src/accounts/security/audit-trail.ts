import type { Json } from '../../database/index.ts';
import type { CursorPage } from '../../entities/index.ts';
import { currentUser } from '../../http/index.ts';
import { checkOptions, Events, findContext, inject, Redactor } from '../../kernel/index.ts';
import { AuditRow } from '../rows.ts';

/** An entry of the audit trail. Each is also emitted as an event, inside the transaction of what it records. */
export class SecurityEvent {
  readonly id: number;
  /** Such as `login.failed`. */
  readonly type: string;
  /** Whom it concerns. */
  readonly userId: number | null;
  /** Who was signed in. */
  readonly actorId: number | null;
  readonly ip: string | null;
  readonly requestId: string | null;
  readonly details: Readonly<Record<string, Json>>;
  readonly createdAt: Date;

  /** @internal */
  constructor(row: AuditRow) {
    this.id = row.id;
    this.type = row.type;
    this.userId = row.user_id;
    this.actorId = row.actor_id;
    this.ip = row.ip;
    this.requestId = row.request_id;
    this.details = row.details;
    this.createdAt = row.created_at;
  }
}

/** What a visitor has typed must not keep its entry out of the trail, and PostgreSQL refuses these in JSON. */
const storable = (details: unknown): unknown =>
  JSON.parse(
    JSON.stringify(details).replace(/\\(?:u(?:0000|d[89a-f]..)|(.))/g, (sequence, plain) =>
      plain ? sequence : '\ufffd',
    ),
  );

/** Which entries to list. */
export interface AuditFilter {
  readonly userId?: number | undefined;
  readonly actorId?: number | undefined;
  /** A type, or its start, such as `login.`. */
  readonly type?: string | undefined;
  /** The `next` or `previous` of a page. */
  readonly cursor?: string | undefined;
  readonly perPage?: number | undefined;
}

/** What has happened to accounts, kept for `accounts.audit_period`. */
export class AuditTrail {
  /** Adds an entry, with the current user and request. Details are redacted as a log's are. */
  async record(type: string, userId: number | null, details: Readonly<Record<string, Json>> = {}): Promise<void> {
    const [actor, request] = [await currentUser(), findContext()?.request];
    const row = await AuditRow.create({
      type,
      user_id: userId,
      actor_id: typeof actor?.id === 'number' && !actor.isSystem ? actor.id : null,
      ip: request?.ip.slice(0, 64),
      request_id: request?.id,
      details: storable(inject(Redactor).value(details)) as AuditRow['details'],
      created_at: new Date(),
    });
    await inject(Events).emit(new SecurityEvent(row));
  }

  /** The newest first. */
  async list(options: AuditFilter = {}): Promise<CursorPage<SecurityEvent>> {
    checkOptions('list()', options, ['userId', 'actorId', 'type', 'cursor', 'perPage']);
    const { userId, actorId, type, cursor, perPage } = options;
    const filter = {
      ...(userId !== undefined && { user_id: userId }),
      ...(actorId !== undefined && { actor_id: actorId }),
      ...(type && { type: { startsWith: type } }),
    };
    const page = await AuditRow.paginateByCursor({ filter, order: { id: 'desc' }, cursor, perPage });
    return { ...page, items: page.items.map((row) => new SecurityEvent(row)) };
  }
}
