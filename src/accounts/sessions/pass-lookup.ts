import { type Column, Engine, type Parameter, type Row } from '../../database/index.ts';
import { ReadBatcher } from '../../entities/index.ts';
import type { User } from '../../http/index.ts';
import { inject } from '../../kernel/index.ts';
import { unpack } from '../rows.ts';

const HASH: Column = { name: 'token_hash', type: 'varchar', size: 43, nullable: false };

/** A session or an API key. */
export interface Pass {
  readonly id: number;
  readonly created_at: Date;
  readonly used_at: Date | null;
  readonly expires_at: Date;
  /** Of a session. */
  readonly remember: boolean;
  /** Of a key that is narrowed. */
  readonly key_rights?: string | null;
}

/** A pass and its user, once for each of their groups. */
interface Joined extends Pass {
  readonly user_id: number;
  readonly email: string;
  readonly username: string | null;
  readonly display_name: string | null;
  readonly language: string | null;
  readonly rights: string;
  readonly group_name: string | null;
  readonly group_rights: string | null;
}

function userFrom(first: Joined, rows: readonly Joined[]): User {
  const { user_id: id, email, username, display_name: displayName, language, key_rights = null } = first;
  const [groups, rights] = [[] as string[], unpack(first.rights)];
  for (const row of rows) {
    if (row.group_name !== null) groups.push(row.group_name);
    rights.push(...unpack(row.group_rights));
  }
  const held = rights.length > 1 ? [...new Set(rights)].sort() : rights;
  const user = { id, email, username, displayName, language, groups: groups.sort(), rights: held };
  if (key_rights === null) return user;
  // In a group, a narrowed key would pass every rule that names the group.
  return { ...user, groups: [], rights: unpack(key_rights).filter((right) => held.includes(right)), isNarrowed: true };
}

/** Reads a pass with its user and all that they may do, in one query that requests of the same moment share. Nothing is cached. */
export class PassLookup {
  readonly #engine = inject(Engine);
  readonly #batcher = inject(ReadBatcher);
  readonly #select: string;

  constructor(table: 'sys_sessions' | 'sys_api_keys') {
    this.#select = `select token_hash, p.id, p.created_at, p.used_at, p.expires_at, ${table === 'sys_sessions' ? 'p.remember' : 'p.rights as key_rights'},
      p.user_id, u.email, u.username, u.display_name, u.language, u.rights, g.name as group_name, g.rights as group_rights
      from ${table} p join sys_users u on u.id = p.user_id
      left join sys_group_members m on m.user_id = u.id left join sys_groups g on g.id = m.group_id
      where not u.disabled and`;
  }

  /** Undefined when it is unknown or expired, or its user is disabled. */
  async find(hash: string): Promise<{ pass: Pass; user: User } | undefined> {
    const rows = (this.#engine.dialect.isRemote
      ? await this.#batcher.readOne(this.#select, hash, (hashes) => this.#readAll(hashes))
      : await this.#read([hash])) as unknown as Joined[];
    const [pass] = rows;
    return pass && Number(pass.expires_at) > Date.now() ? { pass, user: userFrom(pass, rows) } : undefined;
  }

  async #read(hashes: Parameter[]): Promise<Row[]> {
    const parameters = hashes.length === 1 ? hashes : [];
    const condition = hashes.length === 1 ? 'token_hash = ?' : this.#engine.dialect.sql.among(HASH, hashes, parameters);
    return (await this.#engine.lookUp(`${this.#select} ${condition}`, parameters)).rows;
  }

  async #readAll(hashes: Parameter[]): Promise<Map<string, Row[]>> {
    const byHash = new Map<string, Row[]>(hashes.map((hash) => [String(hash), []]));
    for (const row of await this.#read(hashes)) byHash.get(String(row.token_hash))?.push(row);
    return byHash;
  }
}
