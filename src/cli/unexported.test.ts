import { expect, test } from 'vitest';
import { tempFolder, writeFiles } from '../../test/support/apps.ts';
import { AppFolder } from '../kernel/index.ts';
import { unexportedDeclarations } from './unexported.ts';

test('a declaration without an export is pointed out, unless its file goes on to use it', () => {
  const root = writeFiles(tempFolder(), {
    'pages/a.tsx': "import { page } from 'keelson';\r\n\r\nconst about = page({ path: '/about', title: 'about' });",
    'pages/b.tsx': 'const view = page({});\nexport const help = document({ views: { view } });',
    'api/a.ts': 'const list = endpoint({});\nexport { list };\nexport const get = endpoint({});',
    'api/a.test.ts': 'endpoint({});',
    'tasks/deep/a.ts': Buffer.from('\ufefftask({});', 'utf16le'),
  });
  expect(unexportedDeclarations(new AppFolder(root))).toEqual([
    'pages/a.tsx:3: This page() is not exported, so the app does not have it. Put "export" before it.',
    'tasks/deep/a.ts:1: This task() is not exported, so the app does not have it. Put "export default" before it.',
  ]);
});
