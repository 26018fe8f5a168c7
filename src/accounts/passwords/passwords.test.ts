import * as argon2 from '@node-rs/argon2';
import * as bcrypt from '@node-rs/bcrypt';
import { expect, test } from 'vitest';
import { accountsApp, NEW_PASSWORD, PASSWORD } from '../../../test/support/accounts.ts';
import { apiFile } from '../../../test/support/api.ts';
import { Users } from '../../index.ts';
import { isGuessable } from './guessable.ts';

const CURRENT = /^\$argon2id\$v=19\$m=19456,t=2,p=1\$/;
const hashOf = async (db, id) =>
  (await db.query('select password_hash from sys_credentials where id = ?', [id]))[0].password_hash;

test.each([
  'passwordpassword',
  'Password Password Password',
  '1qaz2wsx3edc4rfv',
  'aaaaaaaaaaaaaaaaaaaa',
  '               ',
  '1234567890123456',
  'zyxwvutsrqponmlk',
  'Password123456789!',
  'basketball20312031',
  'ada.lovelace@example.com',
  'The Chandlery 2031',
])('"%s" is too easy to guess', (password) => {
  expect(isGuessable(password, ['ada.lovelace@example.com', 'The Chandlery'])).toBe(true);
});

test.each([
  'correct horse battery staple',
  'my password is a long one',
  'the chandlery sells no anvils',
  '830492716549302817',
  '海を渡る風と古い灯台の明かりの下で',
])('"%s" is fine', (password) => expect(isGuessable(password, ['The Chandlery'])).toBe(false));

test('length counts characters, nothing is cut off or trimmed, and both forms of an umlaut are one', async () => {
  const { addUser, client, db } = await accountsApp();
  const faultOf = (password) => addUser('ada', { password }).catch(({ errors }) => errors.password[0]);
  expect(await faultOf('⚓🦜🐙🦀🐬🐳🦈🐠🐡🦐🦑🐚🌊🧭')).toBe('Must have at least 15 characters.');
  expect(await faultOf(`${PASSWORD}x`.padEnd(257, '.-'))).toBe('Must have at most 256 characters.');
  expect(await faultOf('ada@example.com')).toMatch(/too easy to guess/);

  const password = ` grüne Möwe ${'am Steg '.repeat(20)}x `;
  const { id } = await addUser('ada', { password });
  expect(await hashOf(db, id)).toMatch(CURRENT);
  const statuses = [];
  for (const typed of [password.normalize('NFD'), password.trim(), password.replace('x', 'y')])
    statuses.push((await client().login('ada', { password: typed })).status);
  expect(statuses).toEqual([200, 401, 401]);
});

test('hashes from bcrypt and weaker Argon2 are accepted and replaced at login, and stronger ones stay', async () => {
  const { addUser, client, db } = await accountsApp();
  // Too short for a new password, and sent with a combining mark.
  const password = 'mo\u0308we';
  const cheap = await bcrypt.hash(password, 4);
  const weak = ['2a', '2b', '2y'].map((kind) => cheap.replace(/(?<=^\$)2[aby]/, kind));
  weak.push(await argon2.hash(password, { memoryCost: 4096 }), await argon2.hash(password, { algorithm: 1 }));
  const strong = await argon2.hash(password, { timeCost: 3 });
  for (const [index, passwordHash] of [...weak, strong].entries()) {
    const { id, username } = await addUser(`user${index}`, { password: undefined, passwordHash });
    expect((await client().login(username)).status).toBe(401);
    expect(await hashOf(db, id)).toBe(passwordHash);
    const both = await Promise.all([1, 2].map(() => client().login(username, { password })));
    expect(
      both.map(({ status }) => status),
      passwordHash,
    ).toEqual([200, 200]);
    expect(await hashOf(db, id)).toEqual(passwordHash === strong ? strong : expect.stringMatching(CURRENT));
  }
  for (const passwordHash of [
    '5f4dcc3b5aa765d61d8327deb882cf99',
    cheap.replace('$04$', '$31$'),
    strong.replace('t=3', 't=0'),
    strong.replace('m=19456', 'm=1'),
    '',
  ])
    await expect(addUser('ada', { password: undefined, passwordHash })).rejects.toMatchObject({
      code: 'validation_failed',
    });
});

test('a change takes the old password, ends every session, and gives this browser a new one', async () => {
  const { signedIn, client, mails } = await accountsApp();
  const [ada, other, copy] = [await signedIn('ada', { language: 'de' }), client(), client()];
  await other.login('ada');
  copy.cookies.set('keelson_session', ada.cookies.get('keelson_session'));
  const change = (password, newPassword) => ada.post('changePassword', { password, newPassword });
  expect((await change('wrong', NEW_PASSWORD)).json.errors).toEqual({ password: ['Das Passwort ist falsch.'] });
  expect(Object.keys((await change(PASSWORD, 'short')).json.errors)).toEqual(['newPassword']);
  await change(PASSWORD, NEW_PASSWORD);
  expect(await Promise.all([ada, other, copy].map((browser) => browser.isSignedIn()))).toEqual([true, false, false]);
  expect((await ada.post('updateProfile')).status).toBe(200);
  expect((await client().login('ada')).status).toBe(401);
  expect((await mails()).map(({ text }) => text)).toEqual([expect.stringContaining('Ihr Passwort wurde geändert')]);
});

test('a borrowed session cannot guess the password without limit, and one set by the operator ends all that it has', async () => {
  const { signedIn, service, withKey } = await accountsApp();
  const ada = await signedIn('ada');
  const createKey = (password) => ada.post('createApiKey', { name: 'x', password });
  const program = withKey((await createKey(PASSWORD)).json.secret);
  for (let guess = 0; guess < 10; guess++) await ada.post('deleteAccount', { password: `guess ${guess}` });
  expect((await createKey(PASSWORD)).status).toBe(429);
  await service(Users).setPassword(ada.user.id, NEW_PASSWORD);
  expect([await ada.isSignedIn(), await program.isSignedIn()]).toEqual([false, false]);
  await ada.login('ada', { password: NEW_PASSWORD });
  expect((await createKey(NEW_PASSWORD)).status).toBe(200);
});

test('a typing error past what bcrypt reads does not become the password', async () => {
  const { addUser, client } = await accountsApp();
  const password = PASSWORD.repeat(4);
  await addUser('ada', { password: undefined, passwordHash: await bcrypt.hash(password, 4) });
  for (const typed of [`${password}x`, password])
    expect((await client().login('ada', { password: typed })).status).toBe(200);
});

test('a password is not checked inside a transaction, whose rollback would undo the count', async () => {
  const handler = '({ input }) => inject(k.Database).transaction(() => login.call(input))';
  const api = apiFile(
    `import { login } from 'keelson/accounts'; export default endpoint({ input: z.any(), output: z.any(), handle: ${handler} });`,
  );
  const { app } = await accountsApp({ files: { 'api/enter.ts': api } });
  expect((await app.post('/api/enter', { username: 'ada', password: 'guess' })).status).toBe(500);
  expect(app.reports[0].message).toContain('Call the endpoint outside it');
});
