import { expect, test } from 'vitest';
import { accountsApp, from, gistOf, NEW_PASSWORD, PASSWORD, passTime } from '../../../test/support/accounts.ts';
import { openApp } from '../../../test/support/apps.ts';
import { onEachDatabase } from '../../../test/support/databases.ts';
import { postJson } from '../../../test/support/processes.ts';
import { smtpServer } from '../../../test/support/smtp.ts';
import { statementsOf } from '../../../test/support/statements.ts';
import { ErrorReport, Events, Groups, inject, Users } from '../../index.ts';

const HOUR = 3600;
const OPEN = { accounts: { registration: 'open' } };
const ADMIN = { groups: ['administrator'] };
const statusesOf = async (requests) => (await Promise.all(requests)).map(({ status }) => status).sort();

onEachDatabase('links in mail', ({ database }) => {
  test('a reset link that a mail scanner has fetched still works, once', async () => {
    const { signedIn, client, mails, withKey } = await accountsApp({ database });
    const ada = await signedIn('ada');
    const { secret } = (await ada.post('createApiKey', { name: 'x', password: PASSWORD })).json;
    for (const email of [' ADA@example.com ', 'ada@example.com'])
      await client({ host: 'other.test', 'x-forwarded-host': 'other.test' }).post('requestPasswordReset', { email });
    const links = (await mails()).map(({ text }) =>
      /http:\/\/shop\.test(\/reset-password\?token=([\w-]{43}))/.exec(text),
    );
    const [[, path, token], [, , second]] = links;
    for (const method of ['HEAD', 'GET', 'GET']) expect((await client().send(method, path)).status).toBe(200);

    const reset = (token, password = NEW_PASSWORD) => client().post('resetPassword', { token, password });
    expect((await reset(token, 'short')).status).toBe(422);
    expect(await statusesOf([reset(token), reset(token), reset(token)])).toEqual([204, 400, 400]);
    expect((await reset(second)).json.code).toBe('link_invalid');
    expect([await ada.isSignedIn(), await withKey(secret).isSignedIn()]).toEqual([false, false]);
    expect((await client().login('ada', { password: NEW_PASSWORD })).status).toBe(200);
  });

  test('registering proves the address first, and makes one account of any number of links', async () => {
    const { client, mailedToken, service } = await accountsApp({ database, config: OPEN });
    const tokens = [];
    for (const email of ['Ada@example.com', 'ada@example.com']) {
      await client().post('register', { email });
      tokens.push(await mailedToken());
    }
    expect(await service(Users).find('ada@example.com')).toBeNull();
    const browser = client({ 'accept-language': 'de' });
    const complete = (token, more) =>
      browser.post('completeRegistration', { token, password: PASSWORD, groups: ['administrator'], ...more });
    expect(Object.keys((await complete(tokens[0], { username: 'a@b' })).json.errors)).toEqual(['username']);
    const { user } = (await complete(tokens[0], { username: 'Ada', displayName: ' Ada\n L. ' })).json;
    expect(user).toMatchObject({
      email: 'ada@example.com',
      username: 'Ada',
      displayName: 'Ada L.',
      language: 'de',
      groups: [],
    });
    expect([await browser.isSignedIn(), (await complete(tokens[1])).status]).toEqual([true, 400]);
  });

  test('of several who complete a registration at once, one gets an address and one a name, and the others a clear refusal', async () => {
    const { client, mailedToken } = await accountsApp({ database, config: OPEN });
    const race = async (emails, more) => {
      const tokens = [];
      for (const email of emails) tokens.push(await client().post('register', { email }).then(mailedToken));
      return statusesOf(
        tokens.map((token) => client().post('completeRegistration', { token, password: PASSWORD, ...more })),
      );
    };
    expect(await race(['ada@example.com', 'ada@ｅxample.com', 'ada@example。com'])).toEqual([200, 400, 400]);
    expect(await race(['a@example.com', 'b@example.com', 'c@example.com'], { username: 'same' })).toEqual([
      200, 422, 422,
    ]);
  });
});

test.each([
  ['its sender has a group deleted', ({ service }) => service(Groups).delete('moderator')],
  ["its sender's password is reset", ({ service }) => service(Users).setPassword(1, NEW_PASSWORD)],
  [
    'the address has had an account since',
    async ({ service, addUser }) => service(Users).delete((await addUser('guest')).id),
  ],
])('an invitation is void when %s', async (_, change) => {
  const world = await accountsApp({ config: OPEN });
  await (await world.signedIn('root', { groups: ['administrator', 'moderator'] })).post('invite', {
    email: 'guest@example.com',
  });
  const token = await world.mailedToken();
  await change(world);
  expect((await world.client().post('completeRegistration', { token, password: PASSWORD })).status).toBe(400);
});

test('the same statements and the same answer follow, whether or not the address has an account', async () => {
  const { addUser, client, mails } = await accountsApp({ config: OPEN });
  await addUser('ada');
  await addUser('bo', { disabled: true });
  const seen = [];
  for (const name of ['register', 'requestPasswordReset']) {
    for (const [index, email] of [
      'first@example.com',
      'ada@example.com',
      'nobody@example.com',
      'bo@example.com',
    ].entries()) {
      const { result, sent } = await statementsOf(() =>
        client(from(`192.0.2.${index + 10 * name.length}`)).post(name, { email }),
      );
      if (index > 0) seen.push({ ...gistOf(result), sql: sent.filter((sql) => /sys_(?!endpoint)/.test(sql)) });
    }
  }
  expect(seen).toEqual(Array(6).fill({ ...seen[0], status: 204 }));
  expect(seen[0].sql.join()).toContain('sys_links');
  expect(
    (await mails()).map(
      ({ recipients, subject, text }) => `${recipients}: ${subject}${text.includes('token=') ? ', with a token' : ''}`,
    ),
  ).toEqual([
    'first@example.com: Confirm your address for Keelson, with a token',
    'ada@example.com: You already have an account at Keelson',
    'nobody@example.com: Confirm your address for Keelson, with a token',
    'bo@example.com: You already have an account at Keelson',
    'ada@example.com: Reset your password for Keelson, with a token',
  ]);
});

test.each([
  [undefined, 403, 403],
  ['invitation', 403, 200],
  ['open', 204, 200],
])('with the registration %s, registering answers %i and inviting %i', async (registration, ...expected) => {
  const { signedIn, client } = await accountsApp({ config: registration && { accounts: { registration } } });
  const email = 'new@example.com';
  const answers = [
    await client().post('register', { email }),
    await (await signedIn('root', ADMIN)).post('invite', { email }),
  ];
  expect(answers.map(({ status }) => status)).toEqual(expected);
  expect((await client().get('/register')).status).toBe(registration === 'open' ? 200 : 404);
});

test('an invitation brings its groups, and is void once replaced or revoked, or when its sender loses their place', async () => {
  const { signedIn, addUser, client, mailedToken, service } = await accountsApp({ config: OPEN });
  const root = await signedIn('root', ADMIN);
  await addUser('second', ADMIN);
  const invite = async (email) => ({
    ...(await root.post('invite', { email, groups: ['support'] })).json,
    token: await mailedToken(),
  });
  const accept = ({ token }) => client().post('completeRegistration', { token, password: PASSWORD });
  const [replaced, good, revoked, orphan] = [
    await invite('a@example.com'),
    await invite('a@example.com'),
    await invite('b@example.com'),
    await invite('c@example.com'),
  ];
  await root.post('revokeInvitation', revoked);
  expect((await root.get('listInvitations')).json.items.map(({ email }) => email)).toEqual([
    'c@example.com',
    'a@example.com',
  ]);
  expect(await statusesOf([accept(replaced), accept(revoked)])).toEqual([400, 400]);
  expect((await accept(good)).json.user.groups).toEqual(['support']);
  expect(Object.keys((await root.post('invite', { email: 'd@example.com', groups: ['nobody'] })).json.errors)).toEqual([
    'groups',
  ]);
  await service(Users).update(root.user.id, { groups: [] });
  expect((await accept(orphan)).status).toBe(400);
});

test.each([
  ['requestPasswordReset', 'root@example.com', '/reset-password', 1],
  ['register', 'new@example.com', '/register/complete', 48],
  ['changeEmail', 'new@example.com', '/account/confirm-email', 48],
  ['invite', 'new@example.com', '/register/complete', 168],
])('the link from %s lasts as long as it should, and opens nothing else', async (name, email, path, hours) => {
  const { addUser, client, mailedToken } = await accountsApp({ config: OPEN });
  const browser = client();
  await browser.login((await addUser('root', ADMIN)).email, { remember: true });
  await browser.post(name, { email, password: PASSWORD });
  const token = await mailedToken();
  const opens = async (where) => (await browser.get(`${where}?token=${token}`)).text.includes('<form');
  passTime(hours * HOUR - 30);
  for (const where of ['/reset-password', '/register/complete', '/account/confirm-email'])
    expect(await opens(where), where).toBe(where === path);
  passTime(60);
  expect(await opens(path)).toBe(false);
});

test('a new address counts once its owner, signed in, confirms it; the old one is told, and its reset links die', async () => {
  const { signedIn, client, mails, mailedToken } = await accountsApp();
  const [ada, bo] = [await signedIn('ada'), await signedIn('bo')];
  await client().post('requestPasswordReset', { email: 'ada@example.com' });
  const reset = await mailedToken();
  const change = (email, password = PASSWORD) => ada.post('changeEmail', { email, password });
  expect([(await change('new@example.com', 'wrong')).status, (await change('bo@example.com')).status]).toEqual([
    422, 204,
  ]);
  expect((await mails())[0].text).not.toContain('token=');

  await change('New@example.com');
  const token = await mailedToken();
  expect((await ada.get('info')).json.email).toBe('ada@example.com');
  expect(await statusesOf([bo, client()].map((browser) => browser.post('confirmEmail', { token })))).toEqual([
    400, 401,
  ]);
  expect((await ada.post('confirmEmail', { token })).json.email).toBe('new@example.com');
  expect(await mails()).toMatchObject([
    { recipients: ['ada@example.com'], text: expect.stringContaining('new@example.com') },
  ]);
  expect((await client().post('resetPassword', { token: reset, password: NEW_PASSWORD })).status).toBe(400);
});

test('a mailbox gets five links of a kind in an hour', async () => {
  const { client } = await accountsApp();
  const requests = [1, 2, 3, 4, 5, 6].map((host) =>
    client(from(`192.0.2.${host}`)).post('requestPasswordReset', { email: 'a@example.com' }),
  );
  expect(await statusesOf(requests)).toEqual([204, 204, 204, 204, 204, 429]);
});

test('a link gets through after a deferral, a refusal is final, and no token waits in the queue', async () => {
  const smtp = await smtpServer({
    onRecipient: (address, count) => (address.startsWith('gone') ? 550 : count === 1 && 451),
  });
  const config = { ...OPEN, queue: { engine: 'database', max_backoff: 0 } };
  const { app, client, db } = await accountsApp({ config, env: { SMTP_URL: smtp.url } });
  for (const email of ['gone@example.com', 'ada@example.com']) await client().post('register', { email });
  await app.runJobs();
  expect(smtp.offered.sort()).toEqual(['ada@example.com', 'ada@example.com', 'gone@example.com']);
  expect(await db.query('select state, payload from sys_jobs')).toEqual([
    { state: 'failed', payload: expect.stringMatching(/^\W+id\W+1\W+$/) },
  ]);
  const token = /token=([\w-]+)/.exec(smtp.received[0].text)[1];
  expect((await client().post('completeRegistration', { token, password: PASSWORD })).status).toBe(200);
});

test('in production without mail or APP_URL, no link is offered and the log says why; a password can still be changed', async () => {
  const keys = { APP_ENV: 'production', HMAC_KEY: 'h'.repeat(32), CRYPT_KEY: 'c'.repeat(32) };
  const mail = { SMTP_URL: 'smtp://127.0.0.1:1', MAIL_FROM: 'shop@example.com' };
  for (const [env, cause] of [
    [{ APP_URL: 'https://shop.test' }, /SMTP_URL/],
    [mail, /APP_URL/],
  ]) {
    const config = {
      ...OPEN,
      modules: { accounts: true, files: false },
      server: { port: 0 },
      logging: { level: 'emergency' },
    };
    const app = await openApp({}, { env: { ...keys, ...env }, config });
    await app.migrate();
    const [url, reports] = [await app.listen(), []];
    app.run(() => inject(Events).on(ErrorReport, ({ message }) => reports.push(message)));
    const answer = await postJson(`${url}/api/user/requestPasswordReset`, { email: 'ada@example.com' });
    expect([answer.status, (await answer.json()).code, reports]).toEqual([
      503,
      'links_unavailable',
      [expect.stringMatching(cause)],
    ]);
    expect(await (await fetch(`${url}/login`)).text()).not.toMatch(/forgot-password|\/register/);
    expect((await fetch(`${url}/register`)).status).toBe(404);
    await app.run(async () =>
      inject(Users).setPassword((await inject(Users).create({ email: 'ada@example.com' })).id, PASSWORD),
    );
    expect((await postJson(`${url}/api/user/login`, { username: 'ada@example.com', password: PASSWORD })).status).toBe(
      200,
    );
  }
});
