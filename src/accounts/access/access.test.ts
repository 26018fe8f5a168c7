import { expect, test, vi } from 'vitest';
import { accountsApp, PASSWORD, passTime } from '../../../test/support/accounts.ts';
import { apiFile, exportsOf } from '../../../test/support/api.ts';
import { tablesMigration } from '../../../test/support/apps.ts';
import { onEachDatabase } from '../../../test/support/databases.ts';
import { statementsOf } from '../../../test/support/statements.ts';
import { Account, ApiKeys, Authenticator, Groups, inject, Permissions, Sessions, Users } from '../../index.ts';

const ADMIN = { groups: ['administrator'] };
const DAY = 86_400;
const files = {
  'api/notes.ts': apiFile(`const guarded = (access) => endpoint({ methods: ['GET'], access, handle() {} });
    export const open = guarded({}), own = guarded({ login: true }), moderate = guarded({ groups: ['moderator'] });
    export const read = guarded({ rights: ['read'] }), write = guarded({ rights: ['write'] }), zAlias = open;`),
};
const reach = async (browser, ...names) =>
  Promise.all(names.map(async (name) => (await browser.get(`/api/notes/${name}`)).status));

onEachDatabase('access', ({ database }) => {
  test('thirty parallel calls with one API key all succeed, and write once', async () => {
    const { addUser, service, withKey } = await accountsApp({ database, files });
    const { id } = await addUser('ada', { ownRights: ['read'] });
    const program = withKey((await service(ApiKeys).create(id, { name: 'sync' })).secret);
    const { sent } = await statementsOf(async () => {
      expect(await reach(program, ...Array(30).fill('read'))).toEqual(Array(30).fill(204));
      await vi.waitFor(async () => expect((await service(ApiKeys).list(id))[0].usedAt).not.toBeNull());
      expect(await reach(program, ...Array(30).fill('read'))).toEqual(Array(30).fill(204));
    });
    expect(sent.filter((sql) => /^(?:update|insert)/.test(sql))).toHaveLength(1);
  });

  test('the last administrator stays, even when two remove each other at once', async () => {
    const { addUser, service } = await accountsApp({ database });
    const [users, first, second] = [service(Users), await addUser('ada', ADMIN), await addUser('bo', ADMIN)];
    await addUser('cy', { ...ADMIN, disabled: true });
    const outcomes = await Promise.allSettled([users.delete(first.id), users.update(second.id, { disabled: true })]);
    expect(outcomes.map(({ reason }) => reason?.code).sort()).toEqual(['last_administrator', undefined]);
    const { id } = outcomes[0].reason ? first : second;
    const ways = [
      () => users.delete(id),
      () => users.update(id, { groups: ['support'] }),
      () => service(Groups).delete('administrator'),
    ];
    for (const way of ways) await expect(way()).rejects.toMatchObject({ code: 'last_administrator' });
    expect(await users.get(id)).toMatchObject({ ...ADMIN, disabled: false });
  });

  test("an app's tables refer to users, and their foreign keys decide what a deletion does", async () => {
    const owner = (on_delete) => [{ name: 'user_id', type: 'foreign_key', foreign_table: 'sys_users', on_delete }];
    const { app, signedIn, db } = await accountsApp({
      database,
      files: {
        ...tablesMigration({ notes: owner('CASCADE'), invoices: owner('RESTRICT') }),
        'entities/note.ts':
          "import * as k from 'keelson'; export class Note extends k.entity('notes') { relations() { return { author: this.belongsTo(k.Account, 'user_id') }; } }",
      },
    });
    const [ada, { Note }] = [await signedIn('ada'), await exportsOf(app, 'entities/note.ts')];
    for (const table of ['notes', 'invoices'])
      await db.execute(`insert into ${table} (user_id) values (?)`, [ada.user.id]);
    const { author } = await app.run(() => Note.getObjectById(1, { with: { author: true } }));
    expect([author.username, author.email, JSON.stringify(author).includes('@')]).toEqual([
      'ada',
      'ada@example.com',
      false,
    ]);
    await expect(app.run(() => Account.deleteMany('all'))).rejects.toThrow(/inject\(Users\)/);

    expect([(await ada.post('deleteAccount', { password: PASSWORD })).status, await ada.isSignedIn()]).toEqual([
      409,
      true,
    ]);
    await db.execute('delete from invoices');
    expect([(await ada.post('deleteAccount', { password: PASSWORD })).status, await ada.isSignedIn()]).toEqual([
      204,
      false,
    ]);
    for (const table of ['notes', 'sys_users', 'sys_credentials', 'sys_sessions'])
      expect(await db.query(`select id from ${table}`)).toEqual([]);
  });
});

test('a key lasts 30 days, can be renewed and revoked, and a bad one is never taken for a visitor', async () => {
  const { addUser, service, withKey } = await accountsApp({ files });
  const [keys, { id }] = [service(ApiKeys), await addUser('ada')];
  const key = await keys.create(id, { name: 'sync' });
  const program = withKey(key.secret);
  passTime(30 * DAY - 60);
  expect(await reach(program, 'open')).toEqual([204]);
  passTime(120);
  expect(await reach(program, 'open')).toEqual([401]);
  await keys.renew(id, key.id);
  expect(await reach(program, 'open')).toEqual([204]);
  const forgotten = await keys.create(id, { name: 'old', days: 1 });
  passTime(29 * DAY);
  await keys.renew(id, key.id);
  passTime(3 * DAY);
  await expect(keys.renew(id, forgotten.id)).rejects.toMatchObject({ code: 'not_found' });
  await keys.revoke(id, key.id);
  expect([...(await reach(program, 'open')), ...(await reach(withKey("an app's own"), 'open'))]).toEqual([401, 204]);
});

test('a narrowed key passes only by its rights, never has more than its user, and cannot be widened', async () => {
  const { signedIn, service, withKey } = await accountsApp({ files });
  await service(Groups).save('moderator', { rights: ['read', 'write'] });
  const ada = await signedIn('ada', { groups: ['moderator'] });
  const create = (rights) => ada.post('createApiKey', { name: 'sync', password: PASSWORD, rights });
  expect((await create(['erase'])).status).toBe(422);
  const { id, secret } = (await create()).json;
  const all = () => reach(withKey(secret), 'moderate', 'read', 'write', 'own', 'open');
  expect(await all()).toEqual([204, 204, 204, 204, 204]);
  await ada.post('narrowApiKey', { id, rights: ['read'] });
  expect(await all()).toEqual([403, 204, 403, 403, 204]);
  expect((await ada.post('narrowApiKey', { id, rights: ['read', 'write'] })).status).toBe(422);
  await service(Groups).save('moderator', { rights: ['write'] });
  expect(await all()).toEqual([403, 403, 403, 403, 204]);
  expect(await reach(withKey((await create([])).json.secret), 'moderate', 'write')).toEqual([403, 403]);
});

test("an endpoint's groups start from its declaration, and stored ones hold for its aliases, call() and the reference", async () => {
  const { app, signedIn, client, service } = await accountsApp({ files });
  const [permissions, helper, plain] = [
    service(Permissions),
    await signedIn('ada', { groups: ['support'] }),
    await signedIn('bo'),
  ];
  const listed = async () => (await permissions.list()).find(({ endpoint }) => endpoint === 'notes.moderate');
  expect(await listed()).toMatchObject({ groups: ['moderator'], state: 'declared' });
  for (const name of ['notes.open', 'notes.moderate']) await permissions.set(name, ['support']);
  expect(await listed()).toMatchObject({ groups: ['support'], declared: ['moderator'], state: 'stored' });
  const seen = () =>
    Promise.all([helper, plain, client()].map((browser) => reach(browser, 'open', 'zAlias', 'moderate')));
  expect(await seen()).toEqual([
    [204, 204, 204],
    [403, 403, 403],
    [401, 401, 401],
  ]);
  const { open } = await exportsOf(app, 'api/notes.ts');
  await expect(app.run(() => open.call(undefined, { as: plain.user }))).rejects.toMatchObject({ code: 'forbidden' });
  expect((await client().get('/api/openapi.json')).text).not.toContain('/api/notes/open');

  await service(Groups).delete('support');
  expect((await seen())[0]).toEqual([403, 403, 403]);
  await permissions.set('notes.open', null);
  await permissions.set('notes.moderate', []);
  expect(await seen()).toEqual([
    [204, 204, 204],
    [204, 204, 204],
    [204, 204, 401],
  ]);
});

test('when the declared groups change after others were stored, a user must meet both', async () => {
  const { signedIn, service, db } = await accountsApp({ files });
  await db.execute(
    "insert into sys_endpoint_groups (endpoint, group_names, declared) values ('notes.moderate', 'support', ''), ('notes.gone', 'support', '')",
  );
  const browsers = [['support'], ['moderator'], ['support', 'moderator']].map((groups, index) =>
    signedIn(`user${index}`, { groups }),
  );
  expect((await Promise.all(browsers.map(async (browser) => reach(await browser, 'moderate')))).flat()).toEqual([
    403, 403, 204,
  ]);
  expect((await service(Permissions).list()).filter(({ state }) => state === 'outdated')).toHaveLength(1);
});

test('while the stored groups have never been read, endpoints refuse', async () => {
  const { client, db } = await accountsApp({ files });
  await db.execute('alter table sys_endpoint_groups rename to away');
  expect(await reach(client(), 'open')).toEqual([503]);
  await db.execute('alter table away rename to sys_endpoint_groups');
  expect(await reach(client(), 'open')).toEqual([204]);
});

test('administrators cannot be shut out, and a group that may manage users cannot raise itself', async () => {
  const { signedIn, addUser } = await accountsApp({ config: { accounts: { registration: 'open' } } });
  const [root, helper, plain] = [
    await signedIn('root', ADMIN),
    await signedIn('ada', { groups: ['support'] }),
    await addUser('bo'),
  ];
  const allow = async (name, groups) => (await root.post('setPermission', { endpoint: `user.${name}`, groups })).status;
  const both = ['administrator', 'support'];
  expect([
    await allow('login', both),
    await allow('setPermission', both),
    await allow('updateUser', []),
    await allow('none', both),
  ]).toEqual([422, 422, 422, 422]);
  const tries = [
    ['updateUser', { id: plain.id, disabled: true, groups: ['support'] }, 200],
    ['updateUser', { id: helper.user.id, groups: both }, 403],
    ['updateUser', { id: helper.user.id, ownRights: ['write'] }, 403],
    ['updateUser', { id: root.user.id, email: 'mine@example.com' }, 403],
    ['removeTwoFactor', { id: root.user.id }, 403],
    ['createUser', { email: 'mine@example.com', ...ADMIN }, 403],
    ['invite', { email: 'mine@example.com', ...ADMIN }, 403],
    ['revokeInvitation', (await root.post('invite', { email: 'new@example.com', ...ADMIN })).json, 403],
    ['invite', { email: 'new@example.com' }, 403],
    ['saveGroup', { name: 'support', rights: ['write'] }, 403],
  ];
  for (const [name, input, status] of tries) {
    expect(await allow(name, both)).toBe(204);
    expect((await helper.post(name, input)).status, JSON.stringify(input)).toBe(status);
  }
});

test("an administrator's session is not enough to take over or delete their own account", async () => {
  const { signedIn, addUser } = await accountsApp();
  const [root] = [await signedIn('root', ADMIN), await addUser('bo', ADMIN)];
  for (const name of ['removeTwoFactor', 'deleteUser', 'updateUser'])
    expect((await root.post(name, { id: root.user.id, email: 'thief@example.com' })).status, name).toBe(403);
  expect(
    (await root.post('updateUser', { id: root.user.id, email: 'root@example.com', displayName: 'R' })).status,
  ).toBe(200);
});

test.each([
  ['disabled', (service) => service(Users).update(1, { disabled: true })],
  ['taken out of the group', (service) => service(Users).update(1, { groups: [] })],
  ['signed out', (service) => service(Sessions).endAll(1)],
])('an administrator who is %s while their request is on its way changes nothing', async (_, remove) => {
  const { app, signedIn, addUser, service } = await accountsApp();
  const [eve] = [await signedIn('eve', ADMIN), await addUser('root', ADMIN)];
  const authenticator = app.run(() => inject(Authenticator));
  const authenticate = authenticator.authenticate.bind(authenticator);
  vi.spyOn(authenticator, 'authenticate').mockImplementationOnce((request) =>
    authenticate(request).finally(() => remove(service)),
  );
  expect((await eve.post('updateUser', { id: 1, disabled: false, ...ADMIN })).status).toBe(403);
});

test("with an authenticator of the app's own, the routes of accounts are off", async () => {
  const definition = (base) => ({
    'definitions/auth.ts': `import * as k from 'keelson'; export const own = k.define(k.Authenticator, () => new (class extends k.${base} {})());`,
  });
  const statusWith = async (base) =>
    (await (await accountsApp({ files: definition(base) })).client().get('info')).status;
  expect([await statusWith('Authenticator'), await statusWith('AccountAuthenticator')]).toEqual([404, 401]);
});

test.each([
  [{}, 'href="/login"'],
  [{ accounts: { pages: false } }, '<p></p>'],
  [{ modules: { accounts: false } }, '<p></p>'],
])('with %j, <AccountLinks> shows %s', async (config, shown) => {
  const home =
    "import * as k from 'keelson'; export default k.page({ path: '/', render: ({ user }) => <p><k.AccountLinks user={user} /></p> });";
  const { app } = await accountsApp({ config, files: { 'pages/home.tsx': home } });
  expect((await app.get('/')).text).toContain(shown);
});

test('a refusal by a service names its cause', async () => {
  const { addUser } = await accountsApp();
  await expect(addUser('ada', { groups: ['editor'] })).rejects.toThrow('(groups) There is no group "editor".');
});
