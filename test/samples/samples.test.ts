import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CHECKOUT, copyOfApp } from '../support/apps.ts';
import { blocksOf, PAGES, readPage } from '../support/manual.ts';
import { compile, keelson } from '../support/processes.ts';

const read = (file) => readFileSync(join(CHECKOUT, file), 'utf8');

/** The manual leaves out imports. A sample gets those that it needs from Keelson, and from the app that it imagines. */
const SOURCES = {
  keelson: [...read('src/index.ts').matchAll(/(\w+)(?=,| \})/g)].map(([name]) => name),
  '../imagined.tsx': [
    ...read('test/samples/app/imagined.tsx').matchAll(/^export (?:declare )?(?:abstract )?\w+ (\w+)/gm),
  ].map(([, name]) => name),
};

function importsFor(code) {
  const declarations = code.match(
    /^import .*|^(?:export )?(?:abstract )?(?:const|let|class|function|interface) (?:\w+|[{[].*?[}\]])/gm,
  );
  const [used, own] = [code, declarations?.join('\n') ?? ''].map((text) => new Set(text.match(/\w+/g)));
  return Object.entries(SOURCES)
    .map(
      ([source, names]) => `import { ${names.filter((name) => used.has(name) && !own.has(name))} } from '${source}';`,
    )
    .join('');
}

/** Each sample keeps the lines that it has in its page, so that the compiler's errors point there. */
function filesFor(page, markdown) {
  return blocksOf(markdown)
    .filter(({ language }) => /^tsx?$/.test(language))
    .map(({ language, code, line }) => [
      `samples/${page.replace('/', '_')}.${line}.${language}`,
      importsFor(code) + '\n'.repeat(line - 1) + code,
    ]);
}

const ELSEWHERE = {
  'samples/api/posts.ts': 'export {};',
  'samples/pages.ts': 'export {};',
  'package.d.ts': "declare module 'some-package';",
};
const WRONG = "Text.\n\n```ts\nawait Note.getObjects();\ninject(Database).qurey('');\n```";

test("the manual's code compiles", async () => {
  // The tutorial is compiled and run as a whole, from the installed package.
  const samples = PAGES.filter((page) => page !== 'docs/tutorial.md').flatMap((page) => filesFor(page, readPage(page)));
  const root = copyOfApp('test/samples/app', {
    ...ELSEWHERE,
    ...Object.fromEntries([...samples, ...filesFor('wrong.md', WRONG)]),
  });
  await keelson(root, ['db:migrate']);
  await keelson(root, ['db:types']);
  const errors = (await compile(root)).replace(/^samples\/(.*?\.md)\.\d+\.tsx?\((\d+),\d+\)/gm, '$1:$2');

  expect(errors.replace(/^wrong\.md.*\n/m, '')).toBe('');
  expect(errors).toMatch(/^wrong\.md:5: .*'qurey'/);
  expect(samples.length).toBeGreaterThan(70);
});
