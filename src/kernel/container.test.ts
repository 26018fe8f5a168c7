import { expect, test } from 'vitest';
import { appFolder, openApp, testApp } from '../../test/support/apps.ts';
import { ConfigService, createApp, Database, define, inject, Logger, NullLogger } from '../index.ts';
import { findContext } from './context.ts';

class Clock {
  now = () => 'real';
}

class Report {
  clock = inject(Clock);
}

test('a class needs no definition, and each app has one instance of it', async () => {
  const [first, second] = [await openApp(), await openApp()];
  expect(first.run(() => inject(Report).clock)).toBe(first.run(() => inject(Clock)));
  expect(second.run(() => inject(Clock))).not.toBe(first.run(() => inject(Clock)));
});

test('two apps keep apart across awaits', async () => {
  const apps = [
    await openApp({}, { config: { app: { name: 'a' } } }),
    await openApp({}, { config: { app: { name: 'b' } } }),
  ];
  const nameLater = () => new Promise(setImmediate).then(() => inject(ConfigService).get('app.name'));
  expect(await Promise.all(apps.map((app) => app.run(nameLater)))).toEqual(['a', 'b']);
});

test('a factory runs on first use, and once, whatever it returns', async () => {
  let runs = 0;
  const app = await openApp({}, { overrides: [define('nothing', () => void runs++)] });
  expect(runs).toBe(0);
  app.run(() => [inject('nothing'), inject('nothing')]);
  expect(runs).toBe(1);
});

test("definitions are found by folder, and replace the framework's", async () => {
  const app = await openApp({
    'definitions/a.ts': `import { define, Logger, NullLogger } from 'keelson';
      export const quiet = define(Logger, () => new NullLogger());
      export const several = [define('one', () => 1), define('two', () => 2)];
      export const unrelated = 5;`,
    'definitions/deep/b.ts':
      "import { inject } from 'keelson'; export default { three: () => inject('one') + inject('two') };",
    'definitions/a.test.ts': 'throw new Error("a test is no definition");',
  });
  expect(app.run(() => inject(Logger))).toBeInstanceOf(NullLogger);
  expect(app.run(() => inject('three'))).toBe(3);
});

test("an override wins over the app's definition, and reaches the services that need it", async () => {
  const overrides = [define('size', () => 2), define(Clock, () => ({ now: () => 'fake' }))];
  const app = await testApp({ 'definitions/a.ts': 'export default { size: () => 1 };' }, { overrides });
  expect(app.run(() => [inject('size'), inject(Report).clock.now()])).toEqual([2, 'fake']);
});

test('a cycle is spelt out, and leaves the container usable', async () => {
  class Orders {
    mail = inject('mail');
  }
  class Users {
    orders = inject(Orders);
  }
  const app = await openApp({}, { overrides: [define('mail', () => inject(Users))] });
  expect(() => app.run(() => inject(Users))).toThrow('Users -> Orders -> "mail" -> Users');
  expect(() => app.run(() => inject(Orders))).toThrow('Orders -> "mail" -> Users -> Orders');
  expect(app.run(() => inject(Clock).now())).toBe('real');
});

test('what cannot be built says why', async () => {
  class Mailer {
    constructor(host) {
      this.host = host;
    }
  }
  class Signup {
    mailer = inject(Mailer);
  }
  const app = await openApp();
  expect(() => app.run(() => inject('channels.defualt'))).toThrow('Did you mean "channels.default"?');
  expect(() => app.run(() => inject(Signup))).toThrow(
    'Cannot build Mailer, which Signup needs: its constructor has required',
  );
  expect(() => app.run(() => inject(undefined))).toThrow('files that import each other');
  expect(() => inject(Clock)).toThrow(expect.objectContaining({ code: 'no_app_context' }));
});

test('faulty definition files are named', async () => {
  const twice = {
    'definitions/a.ts': 'export default { x: () => 1 };',
    'definitions/b.ts': 'export default { x: () => 2 };',
  };
  await expect(openApp(twice)).rejects.toThrow('"x" is defined in definitions/a.ts and again in definitions/b.ts');
  await expect(openApp({ 'definitions/a.ts': 'export default { x: 1 };' })).rejects.toThrow(
    'definitions/a.ts: "x" must be',
  );
  await expect(openApp({ 'definitions/a.ts': 'export const = ;' })).rejects.toThrow(
    /definitions\/a.ts could not be loaded.*:1:13/s,
  );
});

test('a service first built inside a transaction does not keep it', async () => {
  class Poller {
    transaction = findContext().transaction;
  }
  const app = await testApp();
  expect(await app.run(() => inject(Database).transaction(() => inject(Poller).transaction))).toBeUndefined();
});

test('closing disposes of dependents first, and of the rest after one fails', async () => {
  const closed = [];
  class Socket {
    [Symbol.dispose] = () => closed.push('socket');
  }
  class Client {
    socket = inject(Socket);
    async [Symbol.asyncDispose]() {
      closed.push('client');
      throw new Error('stuck');
    }
  }
  const app = await createApp({ root: appFolder() });
  app.run(() => inject(Client));
  await expect(app.close()).rejects.toThrow('stuck');
  expect(closed).toEqual(['client', 'socket']);
});
