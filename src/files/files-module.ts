import { areUsersOurs, defineLinks, MoreSecrets, SecurityEvent } from '../accounts/index.ts';
import { define, listen, packageFile } from '../kernel/index.ts';
import { appModule } from '../modules/index.ts';
import { reseal } from './links/tokens.ts';
import { CREATE_FILES } from './migration.ts';
import { sweepSoon } from './objects.ts';
import { PATHS } from './paths.ts';

export const files = appModule({
  name: 'files',
  needs: ['accounts'],
  migrations: { '2026_12_24_000000_create_files': CREATE_FILES },
  translations: packageFile('assets/translations/files'),
  definitions: () => [
    defineLinks('files', () => (areUsersOurs() ? [[PATHS.files, 'keelson.filePages.files']] : [])),
    define(MoreSecrets, () => ({ reencrypt: reseal })),
    listen(SecurityEvent, ({ type }) => type === 'user.deleted' && sweepSoon()),
  ],
  api: async (): Promise<Record<string, object>> => (areUsersOurs() ? { file: await import('./api/index.ts') } : {}),
  pages: async () => (areUsersOurs() ? (await import('./pages/index.ts')).filePages() : {}),
  tasks: async () => (await import('./tasks.ts')).TASKS,
});
