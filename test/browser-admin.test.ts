import { expect } from 'vitest';
import { inject, StoredRoutes, Users } from '../src/index.ts';
import { PASSWORD } from './support/accounts.ts';
import { openApp } from './support/apps.ts';
import { browserTest, faultsOf, openBrowser } from './support/browser.ts';
import { DASHBOARD_CONFIG, DASHBOARD_FILES, fillDashboard, HOSTILE } from './support/dashboard.ts';
import { IS_THOROUGH } from './support/thorough.ts';

const PHONE = { locale: 'de-DE', colorScheme: 'dark', viewport: { width: 320, height: 640 } };

/** In the browser: the shown choice of each list that is narrower than it would like to be. */
const clippedChoices = (lists) =>
  lists
    .filter((list) => {
      const given = list.offsetWidth;
      Object.assign(list.style, { width: 'max-content', position: 'absolute' });
      return list.offsetWidth > given;
    })
    .map((list) => list.selectedOptions[0].text);

/** A served app, and its administrator on the first page. They go by what they see, and each screen is checked once. */
async function dashboard(options = {}) {
  const config = [
    DASHBOARD_CONFIG,
    { server: { port: 0 }, logging: { level: 'emergency' }, tasks: { run_schedules: false } },
  ];
  const [app, { openTab, complaints }] = await Promise.all([openApp(DASHBOARD_FILES, { config }), openBrowser()]);
  await app.migrate();
  await app.run(() =>
    inject(Users).create({ email: 'root@example.com', password: PASSWORD, groups: ['administrator'] }),
  );
  const [url, tab, checked] = [await app.listen(), await openTab(options), new Set()];
  await tab.goto(`${url}/admin`);
  await tab.fill('[name=username]', 'root@example.com');
  await tab.fill('[name=password]', PASSWORD);
  await Promise.all([tab.waitForURL(`${url}/admin`), tab.keyboard.press('Enter')]);

  const main = tab.locator('main');
  async function look() {
    const key = new URL(tab.url()).pathname + (await tab.locator('.message.error').count());
    const isDue = options !== PHONE || IS_THOROUGH || checked.size % 4 === 0;
    if (options.javaScriptEnabled !== false && !checked.has(key) && isDue) expect(await faultsOf(tab), key).toEqual([]);
    checked.add(key);
    return main.innerText();
  }
  const click = (target) => Promise.all([tab.waitForEvent('load'), target.click()]).then(look);
  const row = (text) => main.locator('tr, li').filter({ hasText: text });
  const button = (name, inside = main) => inside.getByRole('button', { name, exact: true }).first();
  return {
    ...{ app, url, tab, main, complaints, look, row, click },
    open: (name) => click(tab.locator('#admin-menu').getByRole('link', { name, exact: true })),
    follow: (name) => click(main.getByRole('link', { name }).first()),
    press: (name, inside) => click(button(name, inside)),
    async confirm(name, inside) {
      await button(name, inside).click();
      return click(button(name, tab.getByRole('alertdialog')));
    },
    async fill(fields) {
      for (const [label, text] of Object.entries(fields))
        await main.getByLabel(label).and(main.locator('input, textarea')).first().fill(text);
    },
  };
}

browserTest(
  'an administrator manages people and their access',
  async () => {
    const { app, url, main, complaints, open, follow, press, confirm, fill, row } = await dashboard();
    await fillDashboard(app);

    await open('Groups');
    await fill({ Name: 'crew' });
    await press('Create');
    await main.getByLabel('admin.docs').check();
    expect(await press('Save')).toContain('Saved.');

    await open('Users');
    await follow('New user');
    await fill({ 'Email address': 'bosun@example.com', Password: 'short' });
    await main.getByLabel('crew').check();
    expect(await press('Create')).toContain('at least 15');
    await fill({ Password: PASSWORD });
    expect(await press('Create')).toContain('bosun@example.com has an account now.');
    expect(await press('Mail a password link')).toContain('on its way');

    await open('Rights');
    expect(await row('boats.launch').getByRole('button').isVisible()).toBe(false);
    await main.getByLabel('boats.launch: crew').check();
    await press('Save', row('boats.launch'));
    await expect
      .poll(() => row('boats.launch').evaluate((line) => line.getBoundingClientRect().bottom <= innerHeight))
      .toBe(true);
    expect(await app.run(() => inject(Users).find('bosun@example.com'))).toMatchObject({
      rights: ['admin.docs', 'boats.launch'],
    });

    await open('Endpoint access');
    expect((await fetch(`${url}/api/boats/greet`)).status).toBe(401);
    await press('Reset', row('/api/boats/greet'));
    expect((await fetch(`${url}/api/boats/greet`)).status).toBe(200);

    await open('Invitations');
    await fill({ 'Email address': 'cook@example.com' });
    expect(await press('Invite')).toContain('cook@example.com');
    expect(await press('Revoke')).toContain('No invitation is open.');

    const login = { method: 'POST', body: new URLSearchParams({ username: 'bosun@example.com', password: PASSWORD }) };
    await fetch(`${url}/api/user/login`, login);
    expect(await open('Sessions')).toContain('bosun@example.com');
    expect(await press('End')).not.toContain('bosun@example.com');
    expect(await open('API keys')).toContain(HOSTILE);
    expect(await confirm('Revoke')).toContain('Nobody has an API key.');
    expect(await open('Blacklist')).toContain('Refused');
    expect(await confirm('Pardon', row('192.0.2.8'))).not.toContain('Refused');

    await open('File quotas');
    await follow('bosun@example.com');
    await fill({ Quota: '1.5' });
    expect(await press('Save')).toContain('0 bytes / 1.5 MB');

    await open('Users');
    await follow('bosun@example.com');
    expect(await confirm('Delete user')).not.toContain('bosun');
    await open('Audit trail');
    await fill({ Event: 'user.del', By: 'root@example.com' });
    await press('Filter');
    expect(await main.locator('tbody strong').allInnerTexts()).toEqual(['user.deleted']);
    expect(complaints).toEqual([]);
  },
  120_000,
);

browserTest(
  'an administrator runs the site',
  async () => {
    const { app, url, tab, main, complaints, look, open, follow, press, confirm, fill, row } = await dashboard();
    await fillDashboard(app);
    await fetch(`${url}/api/boats/sink`);

    expect(await follow('Hour')).toMatch(/2\s+Open errors\s+2\s+Failed jobs.*1\s+Pending migrations/s);
    await follow('Open errors');
    expect(await follow('RangeError')).toContain('api/boats.ts');
    expect(await follow(/^[\da-f]{8}$/)).toMatch(/Too much <b>water<\/b>.*Opening the seacock/s);
    await open('Logs');
    await main.getByLabel('From level').click();
    await Promise.all([tab.waitForURL(/logs\?level=error$/), main.getByLabel('From level').selectOption('error')]);
    expect(await look()).not.toContain('seacock');

    await open('Routes');
    await follow('New route');
    await fill({ Pattern: '/a', Target: '/a' });
    expect(await press('Create')).toContain('go round in a circle');
    await fill({ Target: '/b' });
    await press('Create');
    await fill({ 'Try this path': '/old/chart' });
    expect(await press('Try')).toContain('Permanent redirect: /new/chart');
    expect(await press('Move up', row('/old/chart'))).toContain('Temporary redirect: https://example.com/chart');
    await follow('/a');
    await confirm('Delete');
    expect((await app.run(() => inject(StoredRoutes).list())).map(({ pattern }) => pattern)).toEqual([
      '/old/chart',
      '/old/(.*)',
    ]);

    await open('Languages');
    await fill({ 'Another language': 'fr' });
    await press('Start translating');
    await fill({ greeting: 'Bienvenue, {name}' });
    await press('Save', row('greeting'));
    const greeting = await tab.request.get(`${url}/api/boats/greet`, { headers: { 'accept-language': 'fr' } });
    expect(await greeting.json()).toBe('Bienvenue, Ann');

    expect(await open('Settings')).toContain('"Harbour Office"');
    expect(await press('Send')).toContain('SMTP_URL is not set.');

    await open('Queues');
    expect(await follow('pumps')).toContain('The pump is dry');
    expect(await tab.content()).not.toContain('payload one');
    await press('Retry');
    expect(await confirm('Delete')).toContain('No failed jobs.');
    expect(await follow('Queues')).toMatch(/pumps\s+1\s+0\s+0\s+0/);

    await open('Tasks');
    expect(await confirm('Run now', row('readTides'))).toContain('The task readTides is done.');
    expect(await confirm('Run now', row('dredge'))).toMatch(/has failed.*The bucket is stuck/s);

    expect(await open('Cache')).not.toContain('cached value');
    await fill({ Tag: 'tides' });
    expect(await press('Delete', main.locator('#removeTag'))).not.toContain('tides:');
    expect(await confirm('Empty the cache')).not.toContain('berths');

    expect(await open('Migrations')).toContain('add column "length"');
    expect(await confirm('Apply')).toContain('1 migration has run.');
    expect(await follow('Drift and risks')).toContain('by_hand');
    expect(await follow('Diagram')).toContain('length');

    await open('Documentation');
    await tab.keyboard.press('/');
    await tab.keyboard.type('adminScreen');
    await press('Search');
    expect(await follow('The dashboard')).toContain('adminScreen({');
    expect(await open('API reference')).toMatch(/\/api\/boats\/launch\s+.*right boats.launch/);
    expect(complaints).toEqual([]);
  },
  120_000,
);

browserTest(
  'every screen of the menu fits a phone, in German and dark, empty and full',
  async () => {
    const { app, url, tab, main, complaints, look, click } = await dashboard(PHONE);
    const paths = await tab.locator('#admin-menu nav a').evaluateAll((links) => links.map((link) => link.pathname));
    for (const path of paths) {
      await tab.getByRole('button', { name: 'Menü' }).click();
      expect(await click(tab.locator(`#admin-menu nav [href="${path}"]`))).not.toMatch(/keelson\.admin\w*\.\w/);
    }
    await fillDashboard(app);
    for (const path of [
      ...paths,
      ...'users/2 groups/edit?name=support texts/en queues/pumps migrations/diagram'
        .split(' ')
        .map((rest) => `/admin/${rest}`),
    ]) {
      await tab.goto(url + path);
      expect(await tab.evaluate(() => document.documentElement.scrollWidth - innerWidth), path).toBe(0);
      expect(await main.locator('.admin-filters select').evaluateAll(clippedChoices), path).toEqual([]);
    }
    await look();
    expect([paths.length > 18, await main.locator('h1').innerText(), complaints]).toEqual([true, 'Migrationen', []]);
  },
  120_000,
);

browserTest('the menu and a question work without scripts', async () => {
  const { tab, open, confirm } = await dashboard({ javaScriptEnabled: false, viewport: PHONE.viewport });
  await tab.getByRole('button', { name: 'Menu' }).click();
  await open('Tasks');
  await tab.getByRole('button', { name: 'Run now' }).first().click();
  await tab.getByRole('button', { name: 'Cancel' }).click();
  expect(await confirm('Run now')).toContain('The task dredge has failed.');
});
