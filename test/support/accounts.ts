import { createHmac } from 'node:crypto';
import { onTestFinished, vi } from 'vitest';
import { AuditTrail, Database, inject, Users } from '../../src/index.ts';
import { testApp } from './apps.ts';

export const PASSWORD = 'tar rope lantern gull';
export const NEW_PASSWORD = 'seven knots to windward';

export const ACCOUNTS_CONFIG = {
  modules: { accounts: true, files: true },
  app: { url: 'http://shop.test' },
  server: { trusted_proxies: ['127.0.0.1'] },
  accounts: { failure_delay: 0 },
};

/** A client that keeps its cookies and its CSRF token, as a browser with a script would. */
function clientOf(app, usual = {}) {
  const cookies = new Map();
  const client = {
    cookies,
    csrfToken: undefined,
    async send(method, url, { headers, ...request } = {}) {
      const cookie = [...cookies].map((pair) => pair.join('=')).join('; ');
      const token = client.csrfToken && { 'x-csrf-token': client.csrfToken };
      const answer = await app.request(method, url, {
        ...request,
        headers: { ...(cookie && { cookie }), ...token, ...usual, ...headers },
      });
      for (const line of answer.headers.getSetCookie()) {
        const [, name, value] = /^([^=]+)=([^;]*)/.exec(line);
        if (value) cookies.set(name, value);
        else cookies.delete(name);
      }
      if (answer.text.startsWith('{')) client.csrfToken = answer.json.csrfToken ?? client.csrfToken;
      return answer;
    },
    get: (name) => client.send('GET', name.startsWith('/') ? name : `/api/user/${name}`),
    post: (name, json = {}, headers = {}) =>
      client.send('POST', name.startsWith('/') ? name : `/api/user/${name}`, { json, headers }),
    login: (username, more = {}) => client.post('login', { username, password: PASSWORD, ...more }),
    /** Opens a page, and sends one of its forms. */
    async submit(url, fields) {
      const token = /name="token" value="([^"]+)"/.exec((await client.get(url)).text)?.[1];
      return client.send('POST', url, { form: { do: 'yes', token, ...fields } });
    },
    isSignedIn: async () => (await client.get('info')).status === 200,
  };
  return client;
}

/** A test app with accounts, and short ways to its users, mail and tables. */
export async function accountsApp({ files = {}, config = {}, ...options } = {}) {
  const app = await testApp(files, { ...options, config: [ACCOUNTS_CONFIG, config].flat() });
  /** A service whose methods run inside the app. */
  const service = (type) =>
    new Proxy(
      {},
      {
        get:
          (_, name) =>
          (...values) =>
            app.run(() => inject(type)[name](...values)),
      },
    );
  const addUser = (name, more = {}) =>
    service(Users).create({ email: `${name}@example.com`, username: name, password: PASSWORD, ...more });
  const mails = async () => {
    await app.runJobs();
    return app.mails.splice(0);
  };
  return {
    app,
    service,
    addUser,
    mails,
    db: service(Database),
    client: (headers) => clientOf(app, headers),
    withKey: (secret) => clientOf(app, { authorization: `Bearer ${secret}` }),
    async signedIn(name, more) {
      const [user, client] = [await addUser(name, more), clientOf(app)];
      await client.login(name);
      return Object.assign(client, { user });
    },
    mailedToken: async () => /token=([\w-]+)/.exec((await mails()).at(-1).text)[1],
    events: async (type) => (await service(AuditTrail).list({ type, perPage: 100 })).items.reverse(),
  };
}

export const from = (ip) => ({ 'x-forwarded-for': ip });

/** Moves the clock on, and stops it there. */
export function passTime(seconds) {
  const then = Date.now() + seconds * 1000;
  vi.useFakeTimers({ toFake: ['Date'], now: then }).setSystemTime(then);
  onTestFinished(() => void vi.useRealTimers());
}

/** What an authenticator app shows, after RFC 6238 and apart from the library that checks it. */
export function totp(secret, steps = 0) {
  const bits = [...secret.replaceAll(' ', '')]
    .map((sign) => 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567'.indexOf(sign).toString(2).padStart(5, '0'))
    .join('');
  const counter = Buffer.alloc(8);
  counter.writeUInt32BE(Math.floor(Date.now() / 30_000) + steps, 4);
  const mac = createHmac('sha1', Buffer.from(bits.match(/.{8}/g).map((byte) => Number.parseInt(byte, 2))))
    .update(counter)
    .digest();
  return String((mac.readUInt32BE(mac[19] & 15) & 0x7fffffff) % 1e6).padStart(6, '0');
}

/** Turns the second factor on, and moves the clock past the code that this has used. */
export async function enableTwoFactor(client) {
  const { token, secret } = (await client.post('startTwoFactor', { password: PASSWORD })).json;
  const { recoveryCodes } = (await client.post('confirmTwoFactor', { token, code: totp(secret) })).json;
  passTime(90);
  return { secret, recoveryCodes };
}

/** An answer without what differs between any two. */
export const gistOf = ({ status, text, headers }) => ({
  status,
  text: text.replace(/"requestId":"[^"]+"/, ''),
  headers: [...headers.keys()],
});
