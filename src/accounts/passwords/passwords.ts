import { ConfigService } from '../../config/index.ts';
import { Database } from '../../database/index.ts';
import { inject } from '../../kernel/index.ts';
import type { Proof } from '../credentials.ts';
import { sendNotice } from '../mail/notices.tsx';
import { fieldFault, found } from '../refusals.ts';
import { ApiKeyRow, CredentialRow, LinkRow, SessionRow, UserRow } from '../rows.ts';
import { AuditTrail } from '../security/audit-trail.ts';
import { recordFailure } from '../security/record-failure.ts';
import { Throttle } from '../security/throttle.ts';
import { MINUTE } from '../time.ts';
import { isGuessable } from './guessable.ts';
import { PasswordHasher } from './password-hasher.ts';

const LONGEST = 256;

interface Owner {
  readonly email?: string | undefined;
  readonly username?: string | null | undefined;
  readonly display_name?: string | null | undefined;
}

/** Setting a password, and asking a signed-in user for theirs. */
export class Passwords {
  readonly #config = inject(ConfigService);
  readonly #hasher = inject(PasswordHasher);

  /** The hash of a password that meets the rules. Call it before a transaction, which would otherwise wait for it. */
  async hashNew(password: string, { email = '', username, display_name }: Owner, field = 'password'): Promise<string> {
    const least = this.#config.get('accounts.min_password_length');
    const { length } = [...password.slice(0, LONGEST * 8).normalize()];
    if (length < least) throw fieldFault(field, 'keelson.valid.length', { bound: 'min', limit: least });
    if (length > LONGEST) throw fieldFault(field, 'keelson.valid.length', { bound: 'max', limit: LONGEST });
    const personal = [email, ...email.split('@'), username ?? '', display_name ?? '', this.#config.get('app.name')];
    if (isGuessable(password, personal)) throw fieldFault(field, 'keelson.accounts.guessable');
    return this.#hasher.hash(password);
  }

  /** Voids all that the old password has opened. The credentials must be locked. */
  async store(credentials: CredentialRow, hash: string, event: 'password.changed' | 'password.reset'): Promise<void> {
    const user_id = credentials.id;
    await credentials.update({ password_hash: hash, version: credentials.version + 1 });
    await SessionRow.deleteMany({ user_id });
    // A reset is how an owner gets a stolen account back, and the thief may have made keys and invitations.
    if (event === 'password.reset') await ApiKeyRow.deleteMany({ user_id });
    await LinkRow.deleteMany(event === 'password.reset' ? { user_id } : { user_id, kind: { not: 'invitation' } });
    await inject(AuditTrail).record(event, user_id);
    const user = found(await UserRow.getObjectById(user_id));
    // The owner has often used them up before asking for help. Guesses at the old password say nothing about the new.
    await inject(Database).afterCommit(() => inject(Throttle).forgive([user.email, user.username_key ?? user.email]));
    await sendNotice(user, event === 'password.reset' ? 'reset' : 'password');
  }

  /** Before a step that a borrowed session must not be enough for. */
  async confirm(userId: number, password: string): Promise<Proof> {
    const { version, password_hash } = found(await CredentialRow.getObjectById(userId));
    const refund = await inject(Throttle).takeGuess([
      { key: `password ${userId} ${version}`, attempts: 10, per: 15 * MINUTE },
    ]);
    if (!(await this.#hasher.verify(password, password_hash))) {
      await recordFailure('password.refused', userId);
      throw fieldFault('password', 'keelson.accounts.wrongPassword');
    }
    await refund();
    return { userId, version };
  }
}
