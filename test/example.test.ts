import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CHECKOUT, installedApp, writeFiles } from './support/apps.ts';
import { onEachDatabase } from './support/databases.ts';
import { EXAMPLE } from './support/example.ts';
import { keelson } from './support/processes.ts';
import { IS_THOROUGH } from './support/thorough.ts';

onEachDatabase('the example app', ({ driver, database }) => {
  // The random requests take the example to MySQL in any case.
  test.runIf(IS_THOROUGH || driver !== 'mysql')('passes its own tests', async () => {
    expect(await keelson(EXAMPLE, ['test'], { TEST_DATABASE_URL: database })).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/pass [1-9]/),
    });
  });
});

test.each(['example', 'template'])('%s has every text in both languages', async (folder) => {
  const config = 'export default { i18n: { stored_texts: false } };';
  const root = installedApp();
  cpSync(join(CHECKOUT, folder), root, {
    recursive: true,
    filter: (path) => !/(?:storage|tsconfig\.json)$/.test(path),
  });
  const { code, stdout } = await keelson(writeFiles(root, { 'config/config.ts': config }), ['text:missing']);
  expect([code, stdout]).toEqual([0, 'No text is missing in en, de.\n']);
});
