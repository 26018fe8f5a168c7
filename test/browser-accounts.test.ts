import { decodeQR } from 'qr/decode.js';
import { expect, onTestFinished, vi } from 'vitest';
import { inject, Users } from '../src/index.ts';
import { NEW_PASSWORD, PASSWORD, totp } from './support/accounts.ts';
import { openApp } from './support/apps.ts';
import { browserTest, faultsOf, openBrowser } from './support/browser.ts';
import { serveExample } from './support/example.ts';
import { recaptchaServer } from './support/recaptcha.ts';
import { smtpServer } from './support/smtp.ts';

const PHONE = { locale: 'de-DE', colorScheme: 'dark', viewport: { width: 320, height: 640 } };

/** A served app with a worker, a real mail server and a browser. */
async function site(config = {}) {
  const [smtp, { openTab, complaints }] = await Promise.all([smtpServer(), openBrowser()]);
  const usual = {
    modules: { accounts: true },
    server: { port: 0 },
    i18n: { languages: ['en', 'de'] },
    logging: { level: 'error' },
  };
  const app = await openApp({}, { env: { SMTP_URL: smtp.url }, config: [usual, config] });
  await app.migrate();
  const [url, stopping] = [await app.listen(), new AbortController()];
  const working = app.work({ signal: stopping.signal });
  onTestFinished(() => Promise.all([stopping.abort(), working]));
  return {
    url,
    complaints,
    addUser: (email, more) => app.run(() => inject(Users).create({ email, password: PASSWORD, ...more })),
    visitor: async (options) => personAt(await openTab(options), url, options?.javaScriptEnabled !== false),
    ...mailboxes(smtp),
  };
}

function mailboxes({ received }) {
  const mailTo = (address, subject) =>
    vi.waitFor(
      () => {
        const index = received.findIndex((mail) => mail.recipients.includes(address) && mail.subject.includes(subject));
        if (index < 0)
          throw new Error(`No mail "${subject}" to ${address} among ${received.map((mail) => mail.subject)}`);
        return received.splice(index, 1)[0];
      },
      { timeout: 30_000, interval: 20 },
    );
  return {
    mailTo,
    linkTo: async (address, subject) => /href="([^"]+)"/.exec((await mailTo(address, subject)).html)[1],
  };
}

/** Someone who goes by labels. Each page that they come to is checked for accessibility, once. */
function personAt(tab, url, runsScripts = true) {
  const checked = new Set();
  async function look() {
    const key = `${await tab.title()} ${await tab.locator('input, .error').count()}`;
    if (runsScripts && !checked.has(key)) expect(await faultsOf(tab), key).toEqual([]);
    checked.add(key);
    return tab.locator('main').innerText();
  }
  const press = (role, name) =>
    Promise.all([tab.waitForEvent('load'), tab.getByRole(role, { name, exact: true }).first().click()]).then(look);
  const person = {
    tab,
    path: () => new URL(tab.url()).pathname,
    open: (path) => tab.goto(new URL(path, url).href).then(look),
    follow: (name) => press('link', name),
    async send(button, fields = {}) {
      for (const [label, value] of Object.entries(fields)) {
        const field = tab.getByLabel(new RegExp(`^${label}`)).first();
        await (value === true ? field.check() : field.fill(value));
      }
      return press('button', button);
    },
    signIn: (name, password = PASSWORD, more = {}) =>
      person.send('Sign in', { 'Email address or': name, Password: password, ...more }),
  };
  return person;
}

browserTest(
  'someone registers, edits the profile, changes address and password, resets it, and deletes the account',
  async () => {
    const { visitor, linkTo, mailTo, complaints } = await site({
      accounts: { registration: 'open' },
      modules: { files: false },
    });
    const ada = await visitor();
    await ada.open('/account/sessions');
    await ada.follow('Create an account');
    expect(await ada.send('Send the link', { Email: ' Ada@Example.com ' })).toContain('Check your mail');
    const link = await linkTo('ada@example.com', 'Confirm your address');
    await ada.open(link);
    expect(await ada.send('Create the account', { 'New password': 'passwordpassword', 'User name': 'Ada' })).toContain(
      'too easy to guess',
    );
    expect(await ada.send('Create the account', { 'New password': PASSWORD })).toContain('Your account is ready');
    expect(new URL(ada.tab.url()).pathname).toBe('/account/sessions');
    expect(await ada.open(link)).toContain('has expired or has been used');

    await ada.open('/account');
    await ada.send('Save', { 'Your name': '<b>Ada</b>' });
    await ada.follow('<b>Ada</b>');
    await ada.send('Send the link', { 'New email': 'new@example.com', 'Current password': PASSWORD });
    expect(await ada.send('Sign out')).toContain('You are signed out');
    await ada.open(await linkTo('new@example.com', 'Confirm your address'));
    expect(await ada.signIn('ada', 'not the password')).toContain('The name or the password is wrong');
    await ada.signIn(' ADA ');
    expect(await ada.send('Confirm')).toContain('Your address is new@example.com');
    expect((await mailTo('ada@example.com', 'A change')).text).toContain('new@example.com');

    await ada.follow('Password');
    expect(await ada.send('Change the password', { Current: PASSWORD, 'New password': NEW_PASSWORD })).toContain(
      'has been changed',
    );
    await ada.send('Sign out');
    await ada.open('/account/keys');
    await ada.follow('Forgot your password?');
    await ada.send('Send the link', { Email: 'new@example.com' });
    const reset = await linkTo('new@example.com', 'Reset your password');
    expect((await fetch(reset)).status).toBe(200);
    await ada.open(reset);
    await ada.send('Change the password', { 'New password': PASSWORD });
    await ada.signIn('new@example.com', PASSWORD, { Stay: true });
    expect(new URL(ada.tab.url()).pathname).toBe('/account/keys');
    const session = (await ada.tab.context().cookies()).find(({ name }) => name === 'keelson_session');
    expect([
      Math.round((session.expires - Date.now() / 1000) / 86_400),
      await ada.tab.evaluate(() => document.cookie),
    ]).toEqual([30, '']);

    await ada.open('/account');
    await ada.follow('Delete your account');
    expect(await ada.send('Delete it for good', { Current: PASSWORD })).toContain('has been deleted');
    expect(await ada.signIn('ada')).toContain('is wrong');
    expect(complaints).toEqual([]);
  },
);

browserTest(
  'a user turns on the second factor by its QR code, signs in with it, and manages sessions and keys',
  async () => {
    const { url, visitor, addUser, complaints } = await site();
    await addUser('ada@example.com', { ownRights: ['read', 'write'] });
    const [ada, laptop] = [await visitor(), await visitor({ javaScriptEnabled: false })];
    await ada.open('/account/two-factor');
    await ada.signIn('ada@example.com');
    await ada.send('Set it up', { Current: PASSWORD });
    const pixels = await ada.tab.getByAltText('QR code').evaluate((image) => {
      const canvas = new OffscreenCanvas(image.naturalWidth, image.naturalHeight).getContext('2d');
      canvas.drawImage(image, 0, 0);
      const { width, height, data } = canvas.getImageData(0, 0, image.naturalWidth, image.naturalHeight);
      return { width, height, data: [...data] };
    });
    const uri = decodeQR({ ...pixels, data: Uint8Array.from(pixels.data) });
    expect(uri).toMatch(/^otpauth:\/\/totp\/Keelson:ada%40example.com\?/);
    const secret = new URL(uri).searchParams.get('secret');
    expect(await ada.send('Turn it on', { Code: totp(secret, 9) })).toContain(secret.slice(0, 4));
    const codes = (await ada.send('Turn it on', { Code: totp(secret) })).match(/\w{6}(?:-\w{6}){3}/g);
    expect(await ada.follow('Continue')).toContain('10 recovery codes left');

    for (const code of [totp(secret, 1), codes[0]]) {
      await laptop.open('/account/sessions');
      await laptop.signIn('ada@example.com');
      expect(await laptop.send('Sign in', { Code: '000' })).toContain('The code is wrong');
      expect(await laptop.send('Sign in', { Code: code })).toContain('This browser');
      expect(await ada.follow('Sessions')).toContain('Chrome · Linux');
      expect(await ada.send(code === codes[0] ? 'End' : 'End all other sessions')).toContain('1 session has ended');
    }
    await ada.follow('Two-factor login');
    const renewed = (await ada.send('New recovery codes', { Current: PASSWORD, Code: codes[1] })).match(
      /\w{6}(?:-\w{6}){3}/g,
    );
    await ada.follow('Continue');
    expect(await ada.send('Move to a new phone', { Current: PASSWORD, Code: renewed[0] })).toContain('Scan this');
    await ada.send('Cancel');
    expect(await ada.send('Turn it off', { Current: PASSWORD, Code: renewed[1] })).toContain('Two-factor login is off');

    await ada.follow('API keys');
    const [key] = (
      await ada.send('Create the key', { 'What it is for': 'Backup', Days: '7', Current: PASSWORD })
    ).match(/keel_[\w-]+/);
    const rights = async () => {
      const answer = await fetch(`${url}/api/user/info`, { headers: { authorization: `Bearer ${key}` } });
      return answer.ok ? (await answer.json()).rights : answer.status;
    };
    expect([await ada.follow('Continue'), await rights()]).toEqual([
      expect.not.stringContaining(key),
      ['read', 'write'],
    ]);
    expect(await ada.send('Renew')).toContain('now lasts until');
    await ada.tab.getByText('Narrow its rights').click();
    await ada.tab.locator('details').getByLabel('write').uncheck();
    expect([await ada.send('Save'), await rights()]).toEqual([expect.stringContaining('Only read'), 403]);
    await ada.send('Revoke');
    expect([await rights(), complaints]).toEqual([401, []]);
  },
);

browserTest(
  'an administrator invites someone, who joins in German on a small phone and then changes the language',
  async () => {
    const { visitor, addUser, linkTo, complaints } = await site({ accounts: { registration: 'invitation' } });
    await addUser('root@example.com', { groups: ['administrator'] });
    const [root, guest] = [await visitor(PHONE), await visitor(PHONE)];
    await root.open('/admin/invitations');
    await root.send('Anmelden', { 'E-Mail': 'root@example.com', Passwort: PASSWORD });
    expect(await root.send('Einladen', { 'E-Mail': 'gast@example.com', support: true })).toMatch(
      /gast@example.com\s+support/,
    );

    expect(await guest.open(await linkTo('gast@example.com', 'Ihre Einladung'))).toContain('Konto einrichten');
    expect(await guest.send('Konto anlegen', { 'Neues Passwort': PASSWORD })).toContain('Ihr Konto ist bereit');
    for (const name of ['Passwort', 'Zwei-Faktor-Anmeldung', 'Sitzungen', 'API-Schlüssel', 'Profil'])
      expect(await guest.follow(name)).not.toContain('keelson.');
    await guest.follow('Deutsch');
    await guest.tab.getByRole('combobox').selectOption('English');
    expect(await guest.send('Speichern')).toMatch(/Saved\..*Your address is/s);
    expect(complaints).toEqual([]);
  },
);

browserTest.each([2, 3])("reCAPTCHA of version %i works under the pages' security policy", async (version) => {
  const { settings, checked } = await recaptchaServer();
  const { visitor, complaints } = await site(settings({ version }));
  const ada = await visitor();
  await ada.open('/forgot-password');
  if (version === 2)
    expect(await ada.send('Send the link', { Email: 'ada@example.com' })).toContain('not a robot, and send');
  expect(
    await ada.send('Send the link', version === 2 ? { ' ?Not a robot': true } : { Email: 'ada@example.com' }),
  ).toContain('Check your mail');
  expect([checked.map(({ response }) => response), complaints]).toEqual([[version === 2 ? 'ticked' : '0.9 reset'], []]);
});

browserTest(
  "the example shows the pages in its own layout, and a customer's link works under keelson dev",
  async () => {
    const smtp = await smtpServer();
    const [{ url }, { openTab, complaints }] = await Promise.all([serveExample({ SMTP_URL: smtp.url }), openBrowser()]);
    const ada = personAt(await openTab(), url);
    await ada.open('/');
    await ada.follow('Register');
    expect(await ada.tab.title()).toBe('Register · The Chandlery');
    await ada.send('Send the link', { Email: 'ada@example.com' });
    await ada.open(await mailboxes(smtp).linkTo('ada@example.com', 'The Chandlery'));
    await ada.send('Create the account', { 'New password': PASSWORD });
    expect([await ada.follow('Your orders'), complaints]).toEqual([
      expect.stringContaining('not ordered anything'),
      [],
    ]);
  },
);
