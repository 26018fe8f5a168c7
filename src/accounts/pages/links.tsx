import { z } from 'zod';
import { L } from '../../i18n/index.ts';
import { inject } from '../../kernel/index.ts';
import { Form, type Page, page } from '../../pages/index.ts';
import { completeRegistration, confirmEmail, register, requestPasswordReset, resetPassword } from '../api/index.ts';
import { captchaAnswer, email, password, profile } from '../api/schemas.ts';
import { captcha } from '../captcha/captcha.ts';
import { Links } from '../mail/links.ts';
import { PATHS } from '../paths.ts';
import { admittingLinks, canRegister } from '../users/registration.ts';
import { AccountHint, DeadLink, EmailField, NameFields, NewPassword, Submit } from './fields.tsx';
import type { Layouts } from './layouts.tsx';
import { keepWish, onward, takeWish, toStep, wishQuery } from './return-to.ts';

const query = z.object({ token: z.string().default('') });
const request = z.object({ email, captcha: captchaAnswer });

function RequestForm({ title, intro, action }: Record<'title' | 'intro' | 'action', string>) {
  return (
    <>
      <h1>{L(title)}</h1>
      <p>{L(intro)}</p>
      <Form>
        <EmailField />
        {captcha().isEnabled && captcha().widget(action)}
        <Submit label="keelson.accountPages.sendLink" />
      </Form>
    </>
  );
}

/** The pages that ask for a link by mail, and those that such a link opens. Only their forms use a link up. */
export const linkPages = ({ gate }: Layouts): Record<string, Page> => ({
  register: page({
    path: PATHS.register,
    document: gate,
    query: wishQuery,
    title: 'keelson.accountPages.register',
    form: {
      input: request,
      async submit(context) {
        const { input, query, addMessage } = context;
        await register.call(input);
        keepWish(context, query);
        addMessage(
          'success',
          L('keelson.accountPages.checkMail'),
          L('keelson.accountPages.linkSent', { email: input.email }),
        );
      },
    },
    render: () => (
      <RequestForm title="keelson.accountPages.register" intro="keelson.accountPages.registerIntro" action="register" />
    ),
  }),

  complete: page({
    path: PATHS.complete,
    document: gate,
    query,
    title: 'keelson.accountPages.complete',
    load: ({ query }) => inject(Links).find(admittingLinks(), query.token),
    form: {
      input: z.object({ password, username: profile.username, displayName: profile.displayName }),
      async submit(context) {
        const { input, query, addMessage } = context;
        await completeRegistration.call({ ...input, ...query });
        addMessage('success', L('keelson.accountPages.welcome'));
        return onward(takeWish(context));
      },
    },
    render: ({ data: link }) => (
      <>
        <h1>{L('keelson.accountPages.complete')}</h1>
        {link ? (
          <Form>
            <p>{L('keelson.accountPages.completeIntro', { email: link.email })}</p>
            <AccountHint email={link.email} />
            <NewPassword />
            <NameFields />
            <Submit label="keelson.accountPages.createAccount" />
          </Form>
        ) : (
          <DeadLink retry={canRegister() ? PATHS.register : PATHS.login} />
        )}
      </>
    ),
  }),

  forgot: page({
    path: PATHS.forgot,
    document: gate,
    query: wishQuery,
    title: 'keelson.accountPages.forgot',
    form: {
      input: request,
      async submit(context) {
        const { input, query, addMessage } = context;
        await requestPasswordReset.call(input);
        keepWish(context, query);
        addMessage('success', L('keelson.accountPages.checkMail'), L('keelson.accountPages.resetSent'));
      },
    },
    render: () => (
      <RequestForm title="keelson.accountPages.forgot" intro="keelson.accountPages.forgotIntro" action="reset" />
    ),
  }),

  reset: page({
    path: PATHS.reset,
    document: gate,
    query,
    title: 'keelson.accountPages.reset',
    load: ({ query }) => inject(Links).find(['reset'], query.token),
    form: {
      input: z.object({ password }),
      async submit(context) {
        const { input, query, addMessage } = context;
        await resetPassword.call({ ...input, ...query });
        addMessage('success', L('keelson.accountPages.passwordChanged'));
        return toStep(PATHS.login, takeWish(context));
      },
    },
    render: ({ data: link }) => (
      <>
        <h1>{L('keelson.accountPages.reset')}</h1>
        {link ? (
          <Form>
            <p>{L('keelson.accountPages.resetIntro')}</p>
            <AccountHint email={link.email} />
            <NewPassword />
            <Submit label="keelson.accountPages.changePassword" />
          </Form>
        ) : (
          <DeadLink retry={PATHS.forgot} />
        )}
      </>
    ),
  }),

  confirmEmail: page({
    path: PATHS.confirmEmail,
    document: gate,
    access: { login: true, apiKey: false },
    query,
    title: 'keelson.accountPages.confirmEmail',
    load: ({ query }) => inject(Links).find(['email'], query.token),
    form: {
      async submit({ query, addMessage, redirect }) {
        await confirmEmail.call(query);
        addMessage('success', L('keelson.accountPages.emailChanged'));
        return redirect(PATHS.profile);
      },
    },
    render: ({ data: link, user }) => (
      <>
        <h1>{L('keelson.accountPages.confirmEmail')}</h1>
        {link?.user_id === user.id ? (
          <Form>
            <p>{L('keelson.accountPages.confirmEmailIntro', { email: link.email })}</p>
            <Submit label="keelson.accountPages.confirm" />
          </Form>
        ) : (
          <DeadLink retry={PATHS.profile} />
        )}
      </>
    ),
  }),
});
