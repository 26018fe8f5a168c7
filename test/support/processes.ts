import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { CHECKOUT } from './apps.ts';

const BIN = join(CHECKOUT, 'bin', 'keelson.js');

/** Starts a program, which is ended after the test if it still runs. */
export function start(program, args, { env = {}, ...options } = {}) {
  const child = spawn(program, args, { ...options, env: { ...process.env, NODE_ENV: undefined, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (chunk) => {
      output[name] += chunk;
    });
  }
  const done = once(child, 'close').then(([code, signal]) => ({ code, signal, ...output }));
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await done;
  });
  /** Waits for the `count`th match of a pattern in what the program prints. */
  const printed = (pattern, count = 1) =>
    vi.waitFor(
      () => {
        const text = output.stdout + output.stderr;
        const match = [...text.matchAll(new RegExp(pattern, 'g'))][count - 1];
        if (!match) throw new Error(`Waited for ${pattern} in:\n${text}`);
        return match;
      },
      { timeout: 30_000, interval: 20 },
    );
  const url = async (count = 1) => (await printed(/Listening on (http:[\w/.:]+)/, count))[1];
  return { child, output, done, printed, url };
}

export const startNode = (cwd, args, env = {}) => start(process.execPath, args, { cwd, env });

export const startKeelson = (cwd, args, env = {}) => startNode(cwd, [BIN, ...args], { PORT: '0', ...env });

/** Runs the `keelson` command to its end. */
export const keelson = (cwd, args, env = {}) => startKeelson(cwd, args, env).done;

/** What the compiler finds wrong in an app. */
export async function compile(root) {
  const { stdout, stderr, code } = await startNode(root, [join(CHECKOUT, 'node_modules/typescript/bin/tsc')]).done;
  return stdout + stderr || (code === 0 ? '' : `The compiler ended with ${code}.`);
}

/** Runs a script in an installed app, with `app` open and the package's exports as `k`. */
export function startScript(root, body, env = {}) {
  const script = `import * as k from 'keelson'; const app = await k.createApp(); await app.run(async () => { ${body} });`;
  return startNode(root, ['--input-type=module', '-e', script], env);
}

export const postJson = (url, body, headers = {}) =>
  fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify(body),
  });
