import { Database, UniqueViolationError } from '../../database/index.ts';
import type { NumberedPage } from '../../entities/index.ts';
import { checkOptions, inject } from '../../kernel/index.ts';
import { keepingAnAdministrator } from '../access/administrators.ts';
import { groupsNamed } from '../access/groups.ts';
import { packNames } from '../access/names.ts';
import { lockCredentials } from '../credentials.ts';
import { sendNotice } from '../mail/notices.tsx';
import { requireKnownHash } from '../passwords/password-hasher.ts';
import { Passwords } from '../passwords/passwords.ts';
import { fieldFault, found } from '../refusals.ts';
import { CredentialRow, LinkRow, MemberRow, SessionRow, UserRow } from '../rows.ts';
import { AuditTrail } from '../security/audit-trail.ts';
import { type Profile, profileColumns, requireEmail } from './profile.ts';
import { detailsOf, rowNamed, type UserDetails } from './user-details.ts';

/** What `Users.update()` takes. What is left out stays. */
export interface UserChanges extends Profile {
  /** It is taken as confirmed. */
  readonly email?: string | undefined;
  /** All that the user is in, by name. */
  readonly groups?: readonly string[] | undefined;
  /** Besides those of the groups. */
  readonly ownRights?: readonly string[] | undefined;
  /** A disabled user cannot sign in, and their keys and links do not work. */
  readonly disabled?: boolean | undefined;
}

/** What `Users.create()` takes. Without a password or its hash, the user gets in by resetting it. */
export interface NewUser extends UserChanges {
  readonly email: string;
  readonly password?: string | undefined;
  /** From another system: bcrypt or Argon2. It is replaced at the first login. */
  readonly passwordHash?: string | undefined;
}

const CHANGES = ['email', 'username', 'displayName', 'language', 'groups', 'ownRights', 'disabled'];

const columnsFor = ({ email, ownRights, disabled, ...profile }: UserChanges) => ({
  ...profileColumns(profile),
  email: email === undefined ? undefined : requireEmail(email),
  rights: ownRights && packNames('ownRights', ownRights),
  disabled,
});

const taken = (field: 'email' | 'username'): Error =>
  fieldFault(field, field === 'email' ? 'keelson.accounts.emailTaken' : 'keelson.accounts.usernameTaken');

/** Asks first, since a failed insert uses up an id. The unique constraints decide a race. */
async function ifFree<T>(
  { email, username_key }: ReturnType<typeof columnsFor>,
  id: number,
  write: () => Promise<T>,
): Promise<T> {
  if (email && (await UserRow.countObjects({ email, id: { not: id } }))) throw taken('email');
  if (username_key && (await UserRow.countObjects({ username_key, id: { not: id } }))) throw taken('username');
  return write().catch((error) => {
    throw error instanceof UniqueViolationError
      ? taken(error.message.includes('username') ? 'username' : 'email')
      : error;
  });
}

async function join(user_id: number, names: readonly string[]): Promise<void> {
  await MemberRow.createMany((await groupsNamed(names)).map(({ id }) => ({ user_id, group_id: id })));
}

const firstOf = async (row: UserRow | null): Promise<UserDetails | null> =>
  (row && (await detailsOf([row]))[0]) ?? null;

/** The app's users. It does not check who is asking. */
export class Users {
  readonly #database = inject(Database);
  readonly #audit = inject(AuditTrail);

  /** Null if there is no such user. */
  async get(id: number): Promise<UserDetails | null> {
    return firstOf(await UserRow.getObjectById(id));
  }

  /** By address or name, in any letter case. */
  async find(emailOrUsername: string): Promise<UserDetails | null> {
    return firstOf(await rowNamed(emailOrUsername));
  }

  /** By address. `search` looks in the address and both names. */
  async list(
    options: { search?: string | undefined; page?: number; perPage?: number } = {},
  ): Promise<NumberedPage<UserDetails>> {
    checkOptions('list()', options, ['search', 'page', 'perPage']);
    const { search, ...paging } = options;
    const has = { contains: search?.trim() ?? '', ignoreCase: true };
    const filter = has.contains ? { or: [{ email: has }, { username: has }, { display_name: has }] } : {};
    const page = await UserRow.paginate({ filter, order: { email: 'asc' }, ...paging });
    return { ...page, items: await detailsOf(page.items) };
  }

  /** Adds a user, whatever `accounts.registration` says, and sends no mail. */
  async create(user: NewUser): Promise<UserDetails> {
    checkOptions('create()', user, [...CHANGES, 'password', 'passwordHash']);
    const { password, passwordHash, groups = [] } = user;
    const columns = columnsFor({ ...user, email: user.email ?? '' });
    if (passwordHash !== undefined) requireKnownHash(passwordHash);
    const password_hash = password === undefined ? passwordHash : await inject(Passwords).hashNew(password, columns);
    return this.#database.transaction(async () => {
      const row = await ifFree(columns, 0, () =>
        UserRow.create({ ...columns, rights: columns.rights ?? '', created_at: new Date() }),
      );
      await LinkRow.deleteMany({ email: row.email });
      await CredentialRow.create({ id: row.id, password_hash, recovery_hashes: '' });
      await join(row.id, groups);
      const details = found(await firstOf(row));
      await this.#audit.record('user.created', row.id, {
        email: row.email,
        groups: details.groups,
        ownRights: details.ownRights,
      });
      return details;
    });
  }

  /** A change counts from the user's next request. Disabling ends their sessions, and a new address is reported to the old one. */
  async update(id: number, changes: UserChanges): Promise<UserDetails> {
    checkOptions('update()', changes, CHANGES);
    const [columns, { groups, disabled }] = [columnsFor(changes), changes];
    const work = async (): Promise<UserDetails> => {
      await lockCredentials(id);
      const before = found(await this.get(id));
      await ifFree(columns, id, async () => found(await UserRow.getObjectById(id)).update(columns));
      if (groups) await MemberRow.deleteMany({ user_id: id }).then(() => join(id, groups));
      const after = found(await this.get(id));
      await this.#followUp(before, after);
      return after;
    };
    return groups || disabled ? keepingAnAdministrator(work) : this.#database.transaction(work);
  }

  /** Sets a password that meets the rules. As after a reset, the user's sessions and keys end, and they are told by mail. */
  async setPassword(id: number, password: string): Promise<void> {
    const passwords = inject(Passwords);
    const hash = await passwords.hashNew(password, found(await UserRow.getObjectById(id)));
    await this.#database.transaction(async () => passwords.store(await lockCredentials(id), hash, 'password.reset'));
  }

  /** Deletes a user with their sessions and keys. The app's own rows follow their foreign keys. */
  async delete(id: number): Promise<void> {
    await keepingAnAdministrator(async () => {
      await lockCredentials(id);
      const row = found(await UserRow.getObjectById(id));
      // First, so that a listener can still clear away what refers to the user.
      await this.#audit.record('user.deleted', id, { email: row.email });
      await row.delete();
    });
  }

  async #followUp(before: UserDetails, after: UserDetails): Promise<void> {
    const { id } = after;
    const changed = (...fields: (keyof UserDetails)[]): boolean =>
      fields.some((field) => String(before[field]) !== String(after[field]));
    if (changed('username'))
      await this.#audit.record('user.renamed', id, { from: before.username, to: after.username });
    if (changed('groups', 'ownRights')) {
      const accessOf = ({ groups, ownRights }: UserDetails) => ({ groups, ownRights });
      // What they have offered to others may be more than they now have.
      const hasLost = before.groups.some((group) => !after.groups.includes(group));
      if (hasLost) await LinkRow.deleteMany({ user_id: id, kind: 'invitation' });
      await this.#audit.record('user.access_changed', id, { from: accessOf(before), to: accessOf(after) });
    }
    if (changed('email')) {
      await LinkRow.deleteMany({ user_id: id, kind: { not: 'invitation' } });
      await this.#audit.record('email.changed', id, { from: before.email, to: after.email });
      await sendNotice(before, 'email', { email: after.email });
    }
    if (changed('disabled')) {
      if (after.disabled) await SessionRow.deleteMany({ user_id: id }).then(() => LinkRow.deleteMany({ user_id: id }));
      await this.#audit.record(after.disabled ? 'user.disabled' : 'user.enabled', id);
    }
  }
}
