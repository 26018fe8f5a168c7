// Module hooks that hand an app's TypeScript to tsx in one form: decoded, as an ES module, with Keelson's JSX.
// tsx alone takes JSX settings from one tsconfig.json for the whole process, which need not be this app's.
import type { LoadHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { readSource } from './read-source.ts';

const JSX_PRAGMA = '\n/** @jsxRuntime automatic @jsxImportSource keelson */\n';

const roots = new Set<string>();
let announcements: MessagePort;

export function initialize(port: MessagePort): void {
  announcements = port;
}

function isAppSource(url: string): boolean {
  for (let news = receiveMessageOnPort(announcements); news; news = receiveMessageOnPort(announcements)) {
    roots.add(news.message);
  }
  return [...roots].some((root) => url.startsWith(root) && !url.includes('/node_modules/', root.length - 1));
}

export const load: LoadHook = (url, context, next) => {
  const extension = /\.(m?ts|tsx)(?:\?|$)/.exec(url)?.[1];
  if (!extension || !isAppSource(url)) return next(url, context);
  const text = readSource(fileURLToPath(url));
  const pragma = extension === 'tsx' && !text.includes('@jsxImportSource') ? JSX_PRAGMA : '';
  return { format: 'module', source: text + pragma, shortCircuit: true };
};
