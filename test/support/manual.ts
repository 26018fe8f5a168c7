import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT } from './apps.ts';

export const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  'example/README.md',
  'template/README.md',
  ...readdirSync(join(CHECKOUT, 'docs'))
    .filter((file) => file.endsWith('.md'))
    .map((file) => `docs/${file}`),
];

/** The fenced blocks of a page. `line` is that of the code's start, and `before` is the paragraph above it. */
export function blocksOf(markdown) {
  return [...markdown.matchAll(/^```(\w*)\n(.*?)^```$/gms)].map(({ 1: language, 2: code, index }) => {
    const above = markdown.slice(0, index);
    return { language, code, line: above.split('\n').length + 1, before: above.trimEnd().split('\n\n').at(-1) };
  });
}

export const readPage = (page) => readFileSync(join(CHECKOUT, page), 'utf8');
