import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { BASE_CONFIG } from '../src/config/base-config.ts';
import { leavesOf } from '../src/config/config-tree.ts';
import { VARIABLES } from '../src/config/variable-layers.ts';
import { ERRORS } from '../src/kernel/index.ts';
import { CHECKOUT } from './support/apps.ts';
import { PAGES } from './support/manual.ts';
import { keelson } from './support/processes.ts';

const read = (file) => readFileSync(join(CHECKOUT, file), 'utf8');
const filesIn = (folder) => readdirSync(join(CHECKOUT, folder), { recursive: true }).map((file) => join(folder, file));

test('the manual lists every error code with its status and a way to solve it, and each code is in use', () => {
  const rows = [...read('docs/errors.md').matchAll(/^\| `(\w+)` \| (\d+) \| .{10,} \| .{10,} \|$/gm)];
  const listed = rows.map(([, code, status]) => `${code} ${status}`);
  expect(listed.sort()).toEqual(
    Object.entries(ERRORS)
      .map(([code, { status }]) => `${code} ${status}`)
      .sort(),
  );

  const source = filesIn('src')
    .filter((file) => /(?<!\.test)\.tsx?$/.test(file))
    .map(read)
    .join('\n');
  expect(Object.keys(ERRORS).filter((code) => !source.includes(`'${code}'`))).toEqual([]);
});

test('the manual lists every setting with its variable and its default', () => {
  const rows = [...read('docs/configuration.md').matchAll(/^\| `(\w+\.[\w.]+)` \|(?: `(\w+)`)? \| `(.*?)` \|/gm)];
  const expected = [...leavesOf(BASE_CONFIG)].map(([key, value]) => [
    key,
    VARIABLES[key],
    Array.isArray(value) ? JSON.stringify(value) : String(value),
  ]);
  expect(rows.map((row) => row.slice(1))).toEqual(expected);
});

test('the manual lists every command', async () => {
  const commands = (await keelson(CHECKOUT, ['--help'])).stdout
    .split('Commands:')[1]
    .match(/(?<=^ {2})(?!help)[\w:-]+/gm);
  expect(read('docs/commands.md').match(/(?<=^\| `)[a-z][\w:-]+(?=[ `])/gm)).toEqual(commands);
});

test('every link between pages leads somewhere, and the README lists every page', () => {
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!http)([\w./-]*)(?:#([\w-]+))?\)/g)]
      .filter(([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(join(CHECKOUT, target)) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
  expect(PAGES.filter((page) => page.startsWith('docs/') && !read('README.md').includes(`](${page})`))).toEqual([]);
});

test('the tests that the page on security names exist', () => {
  const named = read('docs/security.md').match(/(?<=`)[\w/-]+\.test\.ts/g);
  const isThere = (file) => [file, `src/${file}`].some((path) => existsSync(join(CHECKOUT, path)));
  expect([named.length > 20, named.filter((file) => !isThere(file))]).toEqual([true, []]);
});
