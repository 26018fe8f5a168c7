import { z } from 'zod';
import { endpoint } from '../../api/index.ts';
import { Engine, pastDeadlocks } from '../../database/index.ts';
import { Languages } from '../../i18n/index.ts';
import { inject } from '../../kernel/index.ts';
import { captcha } from '../captcha/captcha.ts';
import { Links } from '../mail/links.ts';
import { Passwords } from '../passwords/passwords.ts';
import { refusal } from '../refusals.ts';
import { GroupRow, LinkRow, UserRow, unpack } from '../rows.ts';
import { Throttle } from '../security/throttle.ts';
import { refuseOtherSites, requestOf } from '../sessions/visit.ts';
import { SignIn } from '../sign-in/sign-in.ts';
import { HOUR } from '../time.ts';
import { requireEmail } from '../users/profile.ts';
import { admittingLinks, requireAdmission } from '../users/registration.ts';
import { Users } from '../users/users.ts';
import { captchaAnswer, email, password, profile, signedIn, token, VISITORS } from './schemas.ts';

// The address is proven before anything else is asked. So nobody can set up an account for a stranger's address and wait in it.
/** Mails a link for creating an account. */
export const register = endpoint({
  methods: ['POST'],
  description: 'keelson.userApi.register',
  access: VISITORS,
  input: z.object({ email, captcha: captchaAnswer }),
  async handle({ input }) {
    requireAdmission('registration');
    const address = requireEmail(input.email);
    await captcha().require(input.captcha, 'register');
    await inject(Links).request('registration', address);
  },
});

/** Creates the account for the token of a registration or an invitation, and signs in. */
export const completeRegistration = endpoint({
  methods: ['POST'],
  description: 'keelson.userApi.completeRegistration',
  access: VISITORS,
  input: z.object({ token, password, ...profile }),
  output: signedIn,
  async handle(context) {
    const { token, password, language = inject(Languages).current, ...names } = context.input;
    const links = inject(Links);
    refuseOtherSites(requestOf(context));
    const link = await links.open(admittingLinks(), token);
    const { email } = link;
    // Each try tells whether a name is taken.
    await inject(Throttle).take([{ key: `complete ${link.id}`, attempts: 30, per: HOUR }]);
    const passwordHash = await inject(Passwords).hashNew(password, {
      email,
      username: names.username,
      display_name: names.displayName,
    });
    const join = async () => {
      // All the address's links, in one order, since two of them may be used at once.
      await LinkRow.getObjects({ filter: { email }, order: { id: 'asc' }, lock: 'update' });
      await links.spend(link);
      if (await UserRow.countObjects({ email })) throw refusal('link_invalid', 'keelson.accounts.linkInvalid');
      const groups = await GroupRow.getObjects({ filter: { name: { in: unpack(link.group_names) } } });
      const user = await inject(Users).create({
        email,
        passwordHash,
        language,
        ...names,
        groups: groups.map(({ name }) => name),
      });
      return { user, csrfToken: await inject(SignIn).finish(context, { userId: user.id, version: 0 }, false) };
    };
    const engine = inject(Engine);
    return pastDeadlocks(engine, () => engine.transaction(join));
  },
});
