import { resolve } from 'node:path';
import type { Command } from 'commander';
import { type App, createApp } from '../app/index.ts';
import { Environment } from '../config/index.ts';
import { define } from '../kernel/index.ts';
import { ConsoleOutput } from '../logging/index.ts';

/** The app's folder, from the `--root` option. */
export const rootOf = (command: Command): string => resolve(command.optsWithGlobals<{ root: string }>().root);

/** The real environment over the app's `.env` files, as one set of variables. */
export function variablesOf(root: string, real: NodeJS.ProcessEnv): Record<string, string> {
  return Object.fromEntries(new Environment(root, real).sources.flatMap(({ variables }) => [...variables]));
}

/** Opens the one app of this process. Its `.env` files also reach `process.env`, where other packages look. */
export function openApp(root: string, logTo: NodeJS.WriteStream): Promise<App> {
  const env = { ...process.env };
  Object.assign(process.env, variablesOf(root, env));
  return createApp({ root, env, overrides: [define(ConsoleOutput, () => new ConsoleOutput(logTo))] });
}

/** Runs a command's work inside the app. Logs go to stderr, so that stdout holds only the command's answer. */
export async function inApp(command: Command, work: () => unknown): Promise<void> {
  const app = await openApp(rootOf(command), process.stderr);
  try {
    await app.run(work);
  } finally {
    await app.close();
  }
}
