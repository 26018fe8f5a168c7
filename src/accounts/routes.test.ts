import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ADMINS, ALL, OWN, THEIRS } from '../../test/support/access-table.ts';
import { accountsApp, NEW_PASSWORD, PASSWORD, totp } from '../../test/support/accounts.ts';
import { ADMIN_ROUTES } from '../../test/support/admin-routes.ts';
import { onEachDatabase } from '../../test/support/databases.ts';
import { FILE_ROUTES } from '../../test/support/file-routes.ts';
import { loadRoutes } from '../app/index.ts';
import { ApiKeys } from '../index.ts';

const PARTS = [FILE_ROUTES, ADMIN_ROUTES];

// A row has the statuses, the input or a function that gives it, and perhaps a function that sends the request.
const password = PASSWORD;
const ROUTES = {
  'GET /healthz': [ALL(200)],
  'GET /readyz': [ALL(200)],
  'GET /api/csrfToken': [ALL(200)],
  'GET /api/docs': [ALL(200)],
  'GET /api/openapi.json': [ALL(200)],
  'GET /api/language/get': [ALL(200)],
  'GET /api/language/set': [ALL(200), { lang: 'en' }],
  'POST /api/language/set': [ALL(200), { lang: 'en' }],
  'POST /api/verifyCaptcha': [ALL(404), { captcha: 'x' }],

  'POST /api/user/login': [ALL(200), { username: 'target', password }],
  'POST /api/user/logout': [[204, 204, 204, 403, 204]],
  'GET /api/user/info': [[401, 200, 200, 200, 200]],
  'POST /api/user/register': [ALL(204), { email: 'new@example.com' }],
  'POST /api/user/completeRegistration': [ALL(400), { token: 'x', password }],
  'POST /api/user/requestPasswordReset': [ALL(204), { email: 'user@example.com' }],
  'POST /api/user/resetPassword': [ALL(400), { token: 'x', password }],
  'POST /api/user/changePassword': [OWN(200), { password, newPassword: NEW_PASSWORD }],
  'POST /api/user/updateProfile': [OWN(200), { displayName: 'Name' }],
  'POST /api/user/changeEmail': [OWN(204), { email: 'other-address@example.com', password }],
  'POST /api/user/confirmEmail': [THEIRS(200, 400), ({ emailToken }) => ({ token: emailToken })],
  'POST /api/user/deleteAccount': [[401, 204, 204, 403, 409], { password }],
  'GET /api/user/listSessions': [OWN(200)],
  'POST /api/user/endSession': [THEIRS(204), { id: 1 }],
  'POST /api/user/endOtherSessions': [OWN(200)],
  'POST /api/user/startTwoFactor': [OWN(200), { password }],
  'POST /api/user/confirmTwoFactor': [
    THEIRS(200, 422),
    ({ setup }) => ({ token: setup.token, code: totp(setup.secret) }),
  ],
  'POST /api/user/disableTwoFactor': [OWN(204), { password }],
  'POST /api/user/renewRecoveryCodes': [OWN(422), { password }],
  'GET /api/user/listApiKeys': [OWN(200)],
  'POST /api/user/createApiKey': [OWN(200), { name: 'new', password }],
  'POST /api/user/renewApiKey': [THEIRS(200), { id: 1 }],
  'POST /api/user/narrowApiKey': [THEIRS(200), { id: 1, rights: [] }],
  'POST /api/user/revokeApiKey': [THEIRS(204), { id: 1 }],

  'POST /api/user/invite': [ADMINS(200), { email: 'new@example.com' }],
  'GET /api/user/listInvitations': [ADMINS(200)],
  'POST /api/user/revokeInvitation': [ADMINS(204), { id: 1 }],
  'GET /api/user/listUsers': [ADMINS(200), { search: 'E' }],
  'GET /api/user/getUser': [ADMINS(200), { id: 1 }],
  'POST /api/user/createUser': [ADMINS(200), { email: 'new@example.com', password }],
  'POST /api/user/updateUser': [ADMINS(200), { id: 1, groups: ['administrator'] }],
  'POST /api/user/deleteUser': [ADMINS(204), { id: 1 }],
  'POST /api/user/signOutUser': [ADMINS(204), { id: 1 }],
  'POST /api/user/removeTwoFactor': [ADMINS(204), { id: 1 }],
  'GET /api/user/listGroups': [ADMINS(200)],
  'POST /api/user/saveGroup': [ADMINS(200), { name: 'support', rights: ['x'] }],
  'POST /api/user/deleteGroup': [ADMINS(204), { name: 'support' }],
  'GET /api/user/listPermissions': [ADMINS(200)],
  'POST /api/user/setPermission': [ADMINS(204), { endpoint: 'user.register', groups: [] }],
  'GET /api/user/listAudit': [ADMINS(200), { perPage: 100 }],
  'GET /api/user/listBlacklist': [ADMINS(200)],
  'POST /api/user/clearBlacklist': [ADMINS(200), { userId: 1 }],

  'GET /login': [ALL(200)],
  'POST /login': [ALL(303), { username: 'target', password }],
  'GET /login/code': [ALL(303)],
  'POST /login/code': [ALL(303), { code: '123456' }],
  'GET /logout': [[303, 200, 200, 403, 200]],
  'POST /logout': [[303, 303, 303, 403, 303]],
  'GET /register': [ALL(200)],
  'POST /register': [ALL(303), { email: 'new@example.com' }],
  'GET /register/complete': [ALL(200)],
  'POST /register/complete': [ALL(400), { password }],
  'GET /forgot-password': [ALL(200)],
  'POST /forgot-password': [ALL(303), { email: 'user@example.com' }],
  'GET /reset-password': [ALL(200)],
  'POST /reset-password': [ALL(400), { password }],
  'GET /account': [OWN(200)],
  'POST /account': [OWN(303), { _form: 'profile', displayName: 'Name' }],
  'GET /account/confirm-email': [OWN(200)],
  'POST /account/confirm-email': [OWN(400)],
  'GET /account/password': [OWN(200)],
  'POST /account/password': [OWN(303), { password, newPassword: NEW_PASSWORD }],
  'GET /account/two-factor': [OWN(200)],
  'POST /account/two-factor': [OWN(303), { _form: 'start', password }],
  'GET /account/sessions': [OWN(200)],
  'POST /account/sessions': [THEIRS(303), { _form: 'end', id: 1 }],
  'GET /account/keys': [OWN(200)],
  'POST /account/keys': [THEIRS(303), { _form: 'revoke', id: 1 }],
  'GET /account/delete': [OWN(200)],
  'POST /account/delete': [[401, 303, 303, 403, 409], { _form: 'byPassword', password }],

  ...Object.assign({}, ...PARTS.map(({ routes }) => routes)),
};

const TABLES =
  'users credentials groups group_members sessions api_keys links throttles endpoint_groups audit blacklist'
    .split(' ')
    .map((name) => `sys_${name}`)
    .concat(PARTS.flatMap(({ tables }) => tables));

/** An app with the five callers, whose `restore` undoes what a call has done. */
async function scene() {
  const config = {
    accounts: { registration: 'open' },
    logging: { level: 'debug' },
    security: { blacklist: { enabled: true } },
  };
  const world = await accountsApp({ config: [ADMIN_ROUTES.config, config] });
  const { signedIn, addUser, service, db, mailedToken, withKey, client } = world;
  const [user, other, admin] = [
    await signedIn('user'),
    await signedIn('other'),
    await signedIn('root', { groups: ['administrator'] }),
  ];
  await addUser('target');
  const [key, adminKey] = [
    await service(ApiKeys).create(1, { name: 'sync' }),
    await service(ApiKeys).create(admin.user.id, { name: 'sync' }),
  ];
  await admin.post('invite', { email: 'guest@example.com' });
  const invitation = await mailedToken();
  await user.post('changeEmail', { email: 'moved@example.com', password });
  const given = { emailToken: await mailedToken(), setup: (await user.post('startTwoFactor', { password })).json };
  for (const { prepare } of PARTS) Object.assign(given, await prepare({ ...world, user, other, admin }));
  for (const table of TABLES) await db.execute(`create table kept_${table} as select * from ${table}`);

  const sessions = [user, other, admin].map(({ cookies }) => cookies.get('keelson_session'));
  const hashes = await db.query(
    `select password_hash as hash from sys_credentials ${['sessions', 'api_keys', 'links'].map((name) => `union select token_hash from sys_${name}`).join(' ')}`,
  );
  const secrets = [
    PASSWORD,
    NEW_PASSWORD,
    key.secret,
    adminKey.secret,
    invitation,
    given.emailToken,
    given.setup.secret,
    ...sessions,
    ...PARTS.flatMap((part) => part.secrets?.(given) ?? []),
  ];
  const copyOf = ({ cookies, csrfToken }) => {
    const copy = Object.assign(client(), { csrfToken });
    for (const [name, value] of cookies) copy.cookies.set(name, value);
    return copy;
  };
  return {
    ...world,
    given,
    secrets,
    hashes: hashes.map(({ hash }) => hash),
    callers: () => [client(), copyOf(user), copyOf(other), withKey(key.secret), copyOf(admin)],
    adminKey: withKey(adminKey.secret),
    async restore() {
      for (const table of TABLES.toReversed()) await db.execute(`delete from ${table}`);
      for (const table of TABLES) await db.execute(`insert into ${table} select * from kept_${table}`);
      for (const part of PARTS) await part.restore?.(world, given);
    },
  };
}

async function call(caller, route, given) {
  const [[method, pattern], [, input = {}, send]] = [route.split(' '), ROUTES[route]];
  const fields = typeof input === 'function' ? input(given) : input;
  const path = pattern.replace(/:(\w+)/g, (_, name) => encodeURIComponent(fields[name]));
  if (send) return send(caller, path, fields);
  if (method === 'GET') return caller.get(`${path}?${new URLSearchParams(fields)}`);
  if (path.startsWith('/api/')) return caller.post(path, fields);
  const token = /name="token" value="([^"]+)"/.exec((await caller.get('/login')).text)[1];
  return caller.send('POST', path, { form: { do: 'yes', token, ...fields } });
}

test('the table lists every built-in route', async () => {
  const { app } = await accountsApp({
    config: [ADMIN_ROUTES.config, { accounts: { registration: 'open' } }],
  });
  const { routes } = await app.run(loadRoutes);
  expect(routes.flatMap(({ methods, path }) => methods.map((method) => `${method} ${path}`)).sort()).toEqual(
    Object.keys(ROUTES).sort(),
  );
});

test('each route answers each caller as listed, and no answer, log or table gives a secret away', async () => {
  const { app, db, callers, given, restore, secrets, hashes } = await scene();
  const [seen, texts, stored] = [{}, [], []];
  for (const route of Object.keys(ROUTES)) {
    seen[route] = [];
    for (const caller of callers()) {
      const { status, text, headers } = await call(caller, route, given);
      seen[route].push(status);
      texts.push(`${route}: ${text} ${JSON.stringify([...headers])}`);
      for (const table of TABLES) stored.push(JSON.stringify(await db.query(`select * from ${table}`)));
      await restore();
    }
  }
  expect(seen).toEqual(Object.fromEntries(Object.entries(ROUTES).map(([route, [statuses]]) => [route, statuses])));

  const path = `/account/confirm-email?token=${given.emailToken}`;
  await callers()[0].get(`/login?${new URLSearchParams({ returnTo: path })}`);
  await callers()[1].get(path);
  const said = [...texts, ...app.logs.map((record) => JSON.stringify(record))];
  expect(app.logs.length).toBeGreaterThan(texts.length);
  expect(
    said.filter((text) => /\$argon2|keel_[\w-]{43}/.test(text) && !text.startsWith('POST /api/user/createApiKey')),
  ).toEqual([]);
  for (const secret of [...secrets, ...hashes]) expect(said.filter((text) => text.includes(secret))).toEqual([]);
  for (const secret of secrets) expect(stored.filter((text) => text.includes(secret))).toEqual([]);
  expect(app.reports).toEqual([]);
}, 120_000);

test("an administrator's key can read what they can and change nothing, and no session changes anything without its token", async () => {
  const { adminKey, callers, given } = await scene();
  for (const [route, [[visitor, , , , admin]]] of Object.entries(ROUTES)) {
    if (visitor !== 401) continue;
    const isReport = /^GET \/api\/user\/(?!listSessions|listApiKeys)/.test(route);
    // A key stands for its user among their files.
    if (!route.includes(' /api/file/'))
      expect((await call(adminKey, route, given)).status, route).toBe(isReport ? admin : 403);
    const tokenless = Object.assign(callers()[4], { csrfToken: undefined });
    if (route.startsWith('POST'))
      expect(
        (await tokenless.send('POST', route.slice(5).replaceAll(/:\w+/g, '1'), { form: { do: 'yes' } })).status,
        route,
      ).toBe(403);
  }
});

const ODD = [
  '',
  ' ',
  '\0',
  '\ud800',
  "'%",
  'İ'.repeat(64),
  'a'.repeat(300),
  'a@xn--',
  -1,
  0,
  2 ** 31 - 1,
  1e20,
  null,
  true,
  [],
  ['\0'],
  [' '],
  {},
];
const FIELDS =
  'username displayName language description name rights ownRights groups search page cursor type ip code endpoint days'.split(
    ' ',
  );

onEachDatabase('odd input', ({ database }) => {
  test('never gives a 500', async () => {
    const { app, addUser } = await accountsApp({
      database,
      config: { accounts: { registration: 'open' } },
    });
    await addUser('target');
    const as = await addUser('root', { groups: ['administrator'] });
    for (const [route, [, usual]] of Object.entries(ROUTES).filter(
      ([route, [, input]]) => route.includes('/api/user/') && input,
    )) {
      const [[method, path], input] = [
        route.split(' '),
        typeof usual === 'function' ? { token: 'x', code: '1' } : usual,
      ];
      const names = fc.oneof(fc.constantFrom(...Object.keys(input)), fc.constantFrom(...FIELDS));
      for (const changes of fc.sample(fc.dictionary(names, fc.constantFrom(...ODD), { minKeys: 1, maxKeys: 2 }), {
        seed: Number(process.env.TEST_SEED ?? 1),
        numRuns: Number(process.env.TEST_RUNS ?? 12),
      })) {
        // With the right password, the first of these would lock the others out.
        const json = { ...input, ...(/changePassword|deleteAccount/.test(path) && { password: 'wrong' }), ...changes };
        const { status } = await (method === 'GET'
          ? app.get(`${path}?${new URLSearchParams(json)}`, { as })
          : app.post(path, json, { as }));
        expect(status, `${route} ${JSON.stringify(changes)} ${app.reports[0]?.stack}`).toBeLessThan(500);
      }
    }
  });
});
