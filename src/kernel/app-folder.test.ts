import { expect, test } from 'vitest';
import { appFolder } from '../../test/support/apps.ts';
import { SAVED_AS } from '../../test/support/encodings.ts';
import { AppFolder } from './app-folder.ts';

test.each(Object.entries(SAVED_AS))('source saved as %s loads the same', async (_, save) => {
  const source = '// Größe\nconst text: string = `Grüße\n報告`;\nexport default text;\n';
  const folder = new AppFolder(appFolder({ 'a.ts': save(source), 'a.json': save('{\n"text": "Grüße"}') }));
  expect((await folder.import('a.ts')).default).toBe('Grüße\n報告');
  expect((await folder.import('a.json')).default).toEqual({ text: 'Grüße' });
});

test('source in a legacy code page is refused with its line', async () => {
  const folder = new AppFolder(appFolder({ 'a.ts': Buffer.from("\nexport default 'Größe';", 'latin1') }));
  await expect(folder.import('a.ts')).rejects.toThrow('line 2, is not valid UTF-8');
});

test('files are ES modules even without a package.json that says so', async () => {
  const folder = new AppFolder(
    appFolder({ 'package.json': null, 'a.ts': "export default await Promise.resolve('ok' as string);" }),
  );
  for (const fresh of [false, true]) expect((await folder.import('a.ts', { fresh })).default).toBe('ok');
});
