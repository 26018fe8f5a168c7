import { appendFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { PASSWORD } from './accounts.ts';
import { writeFiles } from './apps.ts';
import { emptyDatabase } from './databases.ts';
import { blocksOf, readPage } from './manual.ts';
import { postJson, start, startNode } from './processes.ts';

const THEIR_DATABASE = 'postgres://shop:password@localhost/shop';
const BIN = 'node_modules/keelson/bin/keelson.js';

async function type(root, line) {
  const [program, , ...files] = line.split(' ');
  if (program === 'rm') return files.map((file) => rmSync(join(root, file), { recursive: true }));
  // There is no terminal here to ask for a password.
  const running = start(line.replace('user:create', 'user:create --password-stdin'), [], { cwd: root, shell: true });
  running.child.stdin.end(PASSWORD);
  const { code, stdout, stderr } = await running.done;
  expect(code, `${line}\n${stdout}${stderr}`).toBe(0);
  if (line === 'npm test') expect(stdout).toMatch(/pass 3\b/);
}

async function whileServed(root, visit) {
  const dev = startNode(root, [BIN, 'dev'], { PORT: '0' });
  const outcome = await visit(await dev.url(), dev);
  dev.child.kill('SIGTERM');
  await dev.done;
  return outcome;
}

async function placeOrder(url, dev) {
  const login = await postJson(`${url}/api/user/login`, { username: 'owner@example.com', password: PASSWORD });
  const session = {
    cookie: login.headers
      .getSetCookie()
      .map((cookie) => cookie.split(';')[0])
      .join('; '),
    'x-csrf-token': (await login.json()).csrfToken,
  };
  await postJson(`${url}/api/orders/place`, { productId: 2, quantity: 3 }, session);
  await dev.printed(/3 × Tide tables: €20.85/);
  return session;
}

/** Does what the tutorial's blocks say, in a new app that has been tried out. An order that is placed before the move must be there after it. */
export async function followTutorial(root) {
  const server = process.env.TEST_POSTGRES_URL;
  const target = server ? await emptyDatabase(server) : 'sqlite:storage/moved.db';
  await type(root, `node ${BIN} db:migrate`);
  let session = {};
  for (const { language, code: written, before } of blocksOf(readPage('docs/tutorial.md'))) {
    const code = written.replace(THEIR_DATABASE, target);
    const file = /^\/\/ (\S+)\n/.exec(code)?.[1] ?? /`([^`]+)`:$/.exec(before)?.[1];
    if (code.includes('db:copy')) session = await whileServed(root, placeOrder);
    if (language === 'sh') for (const line of code.trim().split('\n')) await type(root, line);
    else if (language === 'ini') appendFileSync(join(root, file), code);
    else writeFiles(root, { [file]: code });
  }

  rmSync(join(root, 'storage/app.db'));
  await whileServed(root, async (url) => {
    const orders = await fetch(`${url}/api/orders/mine`, { headers: session });
    expect(await orders.json()).toEqual([{ id: 1, quantity: 3, total: '20.85' }]);
    expect(await (await fetch(`${url}/?lang=de`)).text()).toMatch(/Storm lantern.*34,50\s€.*Kaufen/s);
  });
}
