import { CredentialRow, GroupRow, MemberRow, UserRow, unpack } from '../rows.ts';
import { emailKey, usernameKey } from './profile.ts';

/** A user of Keelson's accounts. It can stand wherever a `User` is wanted. */
export interface UserDetails {
  readonly id: number;
  readonly email: string;
  readonly username: string | null;
  readonly displayName: string | null;
  readonly language: string | null;
  readonly groups: string[];
  /** The user's own, and those of their groups. */
  readonly rights: string[];
  /** Those given to the user directly. */
  readonly ownRights: string[];
  readonly disabled: boolean;
  /** Whether signing in needs a code. */
  readonly twoFactor: boolean;
  readonly createdAt: Date;
}

/** The row for an address or a name, however it is typed. */
export async function rowNamed(typed: string): Promise<UserRow | null> {
  const [email, username_key] = [emailKey(typed), usernameKey(typed)];
  if (email) return UserRow.getObject({ email });
  return username_key ? UserRow.getObject({ username_key }) : null;
}

/** In a fixed number of queries. */
export async function detailsOf(rows: readonly UserRow[]): Promise<UserDetails[]> {
  const ids = { in: rows.map(({ id }) => id) };
  const members = await MemberRow.getObjects({ filter: { user_id: ids } });
  const groups = await GroupRow.getObjects({ filter: { id: { in: members.map(({ group_id }) => group_id) } } });
  const guarded = await CredentialRow.getObjects({ filter: { id: ids, totp_secret: { not: null } } });
  return rows.map(({ id, email, username, display_name, language, rights, disabled, created_at }) => {
    const joined = members.filter(({ user_id }) => user_id === id).map(({ group_id }) => group_id);
    const own = groups.filter((group) => joined.includes(group.id));
    return {
      id,
      email,
      username,
      displayName: display_name,
      language,
      groups: own.map(({ name }) => name).sort(),
      rights: [...new Set([rights, ...own.map((group) => group.rights)].flatMap(unpack))].sort(),
      ownRights: unpack(rights),
      disabled,
      twoFactor: guarded.some((credentials) => credentials.id === id),
      createdAt: created_at,
    };
  });
}
