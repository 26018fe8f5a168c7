import { z } from 'zod';
import { endpoint } from '../../api/index.ts';
import { Database } from '../../database/index.ts';
import { RequestLanguage } from '../../http/index.ts';
import { inject } from '../../kernel/index.ts';
import { lockCredentials, lockProven } from '../credentials.ts';
import { Links } from '../mail/links.ts';
import { Passwords } from '../passwords/passwords.ts';
import { fieldFault, refusal } from '../refusals.ts';
import { LinkRow } from '../rows.ts';
import { AuditTrail } from '../security/audit-trail.ts';
import { Throttle } from '../security/throttle.ts';
import { Sessions } from '../sessions/sessions.ts';
import { TwoFactor } from '../sign-in/two-factor.ts';
import { HOUR } from '../time.ts';
import { requireEmail } from '../users/profile.ts';
import { Users } from '../users/users.ts';
import { code, email, OWNER, ownUser, password, profile, token } from './schemas.ts';

/** Changes the given fields of the profile. Null clears one. */
export const updateProfile = endpoint({
  methods: ['POST'],
  description: 'keelson.userApi.updateProfile',
  access: OWNER,
  input: z.object(profile),
  output: ownUser,
  async handle({ input, user, response }) {
    // Each try tells whether a name is taken.
    if (input.username && input.username !== user.username)
      await inject(Throttle).take([{ key: `rename ${user.id}`, attempts: 10, per: HOUR }]);
    const updated = await inject(Users).update(user.id, input);
    // The browser's earlier choice would win over the setting.
    if (input.language !== undefined) inject(RequestLanguage).remember(response, null);
    return updated;
  },
});

/** Mails a link to a new address. */
export const changeEmail = endpoint({
  methods: ['POST'],
  description: 'keelson.userApi.changeEmail',
  access: OWNER,
  input: z.object({ email, password }),
  async handle({ input, user }) {
    const email = requireEmail(input.email);
    if (email === user.email) throw fieldFault('email', 'keelson.accounts.sameEmail');
    const proof = await inject(Passwords).confirm(user.id, input.password);
    await inject(Database).transaction(async () => {
      await lockProven(proof);
      await LinkRow.deleteMany({ kind: 'email', user_id: user.id });
      await inject(Links).request('email', email, { user_id: user.id });
      await inject(AuditTrail).record('email.change_requested', user.id, { to: email });
    });
  },
});

// With the link alone, the owner of a mistyped address could take the account.
/** Takes the new address into use, with the token of its link. */
export const confirmEmail = endpoint({
  methods: ['POST'],
  description: 'keelson.userApi.confirmEmail',
  access: OWNER,
  input: z.object({ token }),
  output: ownUser,
  async handle({ input, user }) {
    const link = await inject(Links).open(['email'], input.token);
    if (link.user_id !== user.id) throw refusal('link_invalid', 'keelson.accounts.linkInvalid');
    return inject(Database).transaction(async () => {
      await lockCredentials(user.id);
      await inject(Links).spend(link);
      return inject(Users).update(user.id, { email: link.email });
    });
  },
});

/** Deletes the caller's account. */
export const deleteAccount = endpoint({
  methods: ['POST'],
  description: 'keelson.userApi.deleteAccount',
  access: OWNER,
  input: z.object({ password, code: code.optional() }),
  async handle(context) {
    const { input, user } = context;
    await inject(TwoFactor).require(await inject(Passwords).confirm(user.id, input.password), input.code);
    await inject(Users).delete(user.id);
    if (context.request) await inject(Sessions).stop(context);
  },
});
