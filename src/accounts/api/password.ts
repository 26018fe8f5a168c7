import { z } from 'zod';
import { endpoint } from '../../api/index.ts';
import { Database } from '../../database/index.ts';
import { inject } from '../../kernel/index.ts';
import { captcha } from '../captcha/captcha.ts';
import { lockCredentials, lockProven } from '../credentials.ts';
import { Links } from '../mail/links.ts';
import { Passwords } from '../passwords/passwords.ts';
import { found, refusal } from '../refusals.ts';
import { UserRow } from '../rows.ts';
import { Sessions } from '../sessions/sessions.ts';
import { markDevice } from '../sign-in/known-device.ts';
import { requireEmail } from '../users/profile.ts';
import { captchaAnswer, email, OWNER, password, token, VISITORS } from './schemas.ts';

/** Mails a link for resetting the password, if the address has an account. */
export const requestPasswordReset = endpoint({
  methods: ['POST'],
  description: 'keelson.userApi.requestPasswordReset',
  access: VISITORS,
  input: z.object({ email, captcha: captchaAnswer }),
  async handle({ input }) {
    const address = requireEmail(input.email);
    await captcha().require(input.captcha, 'reset');
    await inject(Links).request('reset', address);
  },
});

// It signs nobody in, so a second factor is still asked for.
/** Sets a new password with the token of such a link. Sessions and API keys end. */
export const resetPassword = endpoint({
  methods: ['POST'],
  description: 'keelson.userApi.resetPassword',
  access: VISITORS,
  input: z.object({ token, password }),
  async handle(context) {
    const [{ input }, links, passwords] = [context, inject(Links), inject(Passwords)];
    const link = await links.open(['reset'], input.token);
    const owner = found(await UserRow.getObjectById(link.user_id ?? 0));
    const hash = await passwords.hashNew(input.password, owner);
    await inject(Database).transaction(async () => {
      const credentials = await lockCredentials(owner.id);
      await links.spend(link);
      await owner.reload();
      if (owner.disabled || owner.email !== link.email) throw refusal('link_invalid', 'keelson.accounts.linkInvalid');
      await passwords.store(credentials, hash, 'password.reset');
      await markDevice(context, owner.id);
    });
  },
});

/** Changes the password, ends all sessions and starts a new one. */
export const changePassword = endpoint({
  methods: ['POST'],
  description: 'keelson.userApi.changePassword',
  access: OWNER,
  input: z.object({ password, newPassword: password }),
  output: z.object({ csrfToken: z.string() }),
  async handle(context) {
    const [{ input, user, request }, passwords, sessions] = [context, inject(Passwords), inject(Sessions)];
    const proof = await passwords.confirm(user.id, input.password);
    const hash = await passwords.hashNew(input.newPassword, found(await UserRow.getObjectById(user.id)), 'newPassword');
    return inject(Database).transaction(async () => {
      const [credentials, old] = [await lockProven(proof), await sessions.rowFor(request)];
      await passwords.store(credentials, hash, 'password.changed');
      await markDevice(context, user.id);
      // A new session, in case it is this one's cookie that has been copied.
      return { csrfToken: await sessions.issue(context, user.id, old?.remember) };
    });
  },
});
