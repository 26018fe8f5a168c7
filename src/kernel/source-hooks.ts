// Module hooks that hand an app's TypeScript to tsx in one form: decoded, as an ES module, with Keelson's JSX.
// tsx alone takes JSX settings from one tsconfig.json for the whole process, which need not be this app's.
import type { LoadHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { readSource } from './read-source.ts';

const JSX_PRAGMA = '\n/** @jsxRuntime automatic @jsxImportSource keelson */\n';

/** What the hooks are told: an app's folder as a URL, or the text of a module that is about to be imported. */
export type Announcement = { readonly root: string } | { readonly url: string; readonly text: string };

const texts = new Map<string, string>();
const roots = new Set<string>();
let announcements: MessagePort;

export function initialize(port: MessagePort): void {
  announcements = port;
}

function catchUp(): void {
  for (let news = receiveMessageOnPort(announcements); news; news = receiveMessageOnPort(announcements)) {
    const announcement: Announcement = news.message;
    if ('root' in announcement) roots.add(announcement.root);
    else texts.set(announcement.url, announcement.text);
  }
}

function isAppSource(url: string): boolean {
  return [...roots].some((root) => url.startsWith(root) && !url.includes('/node_modules/', root.length - 1));
}

export const load: LoadHook = (url, context, next) => {
  catchUp();
  const given = texts.get(url);
  if (texts.delete(url)) return { format: 'module', source: given, shortCircuit: true };
  const extension = /\.(m?ts|tsx)(?:\?|$)/.exec(url)?.[1];
  if (!extension || !isAppSource(url)) return next(url, context);
  // tsx passes an empty source on untouched, in a format that Node.js 20 does not know.
  const text = readSource(fileURLToPath(url)) || '\n';
  const pragma = extension === 'tsx' && !text.includes('@jsxImportSource') ? JSX_PRAGMA : '';
  // Outside a package of ES modules tsx may alter the URL, and then knows TypeScript only by this format.
  return { format: 'module-typescript', source: text + pragma, shortCircuit: true };
};
