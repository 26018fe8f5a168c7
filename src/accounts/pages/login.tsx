import { z } from 'zod';
import { Signer } from '../../crypto/index.ts';
import { L } from '../../i18n/index.ts';
import { inject } from '../../kernel/index.ts';
import { Field, Form, type Page, page } from '../../pages/index.ts';
import { logout } from '../api/index.ts';
import { code, email, password } from '../api/schemas.ts';
import type { Proof } from '../credentials.ts';
import { obstacleToLinks } from '../mail/site-url.ts';
import { PATHS } from '../paths.ts';
import { CredentialRow } from '../rows.ts';
import { readCookie, requestOf, type Visit, writeCookie } from '../sessions/visit.ts';
import { SignIn } from '../sign-in/sign-in.ts';
import { TwoFactor } from '../sign-in/two-factor.ts';
import { MINUTE } from '../time.ts';
import { canRegister } from '../users/registration.ts';
import { CodeField, Submit } from './fields.tsx';
import type { Layouts } from './layouts.tsx';
import { onward, toStep, wishQuery, withWish } from './return-to.ts';

/** Between the password and the code, a browser holds this and no session. */
const CHALLENGE = { cookie: 'challenge', purpose: 'keelson.challenge', lifetime: 10 * MINUTE };

type Challenge = Proof & { readonly remember: boolean };

async function challengeIn(visit: Visit): Promise<Challenge | undefined> {
  const text = inject(Signer).verify(readCookie(requestOf(visit), CHALLENGE.cookie), CHALLENGE.purpose);
  const challenge: Challenge | undefined = text ? JSON.parse(text) : undefined;
  return challenge && (await CredentialRow.getObjectById(challenge.userId))?.version === challenge.version
    ? challenge
    : undefined;
}

export const loginPages = ({ gate }: Layouts): Record<string, Page> => ({
  login: page({
    path: PATHS.login,
    document: gate,
    query: wishQuery,
    title: 'keelson.accountPages.signIn',
    form: {
      input: z.object({ username: email, password, remember: z.boolean() }),
      async submit(context) {
        const { username, password, remember } = context.input;
        const { needsCode, ...proof } = await inject(SignIn).checkPassword(context, username, password);
        if (!needsCode)
          return inject(SignIn)
            .finish(context, proof, remember)
            .then(() => onward(context.query));
        const { cookie, purpose, lifetime } = CHALLENGE;
        writeCookie(
          context,
          cookie,
          inject(Signer).sign(JSON.stringify({ ...proof, remember }), purpose, { expiresIn: lifetime }),
          lifetime,
        );
        return toStep(PATHS.code, context.query);
      },
    },
    render: ({ query }) => (
      <>
        <h1>{L('keelson.accountPages.signIn')}</h1>
        <Form>
          <Field
            name="username"
            label={L('keelson.accountPages.emailOrName')}
            autocomplete="username"
            autocapitalize="off"
            spellcheck={false}
          />
          <Field name="password" label={L('keelson.accountPages.password')} autocomplete="current-password" />
          <Field name="remember" label={L('keelson.accountPages.remember')} />
          <Submit label="keelson.accountPages.signIn" />
        </Form>
        <p class="account-more">
          {!obstacleToLinks() && <a href={withWish(PATHS.forgot, query)}>{L('keelson.accountPages.forgot')}</a>}
          {canRegister() && <a href={withWish(PATHS.register, query)}>{L('keelson.accountPages.newHere')}</a>}
        </p>
      </>
    ),
  }),

  code: page({
    path: PATHS.code,
    document: gate,
    query: wishQuery,
    title: 'keelson.accountPages.twoFactor',
    load: async (context) => (await challengeIn(context)) ?? toStep(PATHS.login, context.query),
    form: {
      input: z.object({ code }),
      async submit(context) {
        await inject(TwoFactor).require(context.data, context.input.code);
        await inject(SignIn).finish(context, context.data, context.data.remember);
        writeCookie(context, CHALLENGE.cookie, null);
        return onward(context.query);
      },
    },
    render: () => (
      <>
        <h1>{L('keelson.accountPages.twoFactor')}</h1>
        <Form>
          <CodeField autofocus />
          <Submit label="keelson.accountPages.signIn" />
        </Form>
      </>
    ),
  }),

  logout: page({
    path: PATHS.logout,
    document: gate,
    access: { apiKey: false },
    title: 'keelson.accountPages.signOut',
    load: ({ user }) => user ?? toStep(PATHS.login, {}),
    form: {
      async submit({ addMessage, redirect }) {
        await logout.call();
        addMessage('success', L('keelson.accountPages.signedOut'));
        return redirect(PATHS.login);
      },
    },
    render: () => (
      <>
        <h1>{L('keelson.accountPages.signOut')}</h1>
        <Form>
          <Submit label="keelson.accountPages.signOut" />
        </Form>
      </>
    ),
  }),
});
