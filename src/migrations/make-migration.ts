import { mkdirSync, writeFileSync } from 'node:fs';
import type { AppFolder } from '../kernel/index.ts';
import { refuse } from './refusal.ts';
import { migrationFiles } from './sources/migration-files.ts';

function snakeCase(description: string): string {
  return description
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/\.ts$/, '')
    .replace(/([a-z\d])([A-Z])/g, '$1_$2')
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, '_')
    .replace(/^_|_$/g, '');
}

/** Now, or a second after the newest file if that is later, so that migrations run in the order they were made. */
function nextStamp(folder: AppFolder): string {
  const newest = migrationFiles(folder).at(-1)?.name ?? '';
  const last = Date.parse(newest.replace(/^(\d+)_(\d+)_(\d+)_(\d\d)(\d\d)(\d\d).*/, '$1-$2-$3T$4:$5:$6Z')) || 0;
  const moment = new Date(Math.max(Date.now(), last + 1000)).toISOString();
  return moment.slice(0, 19).replace(/[-T]/g, '_').replaceAll(':', '');
}

/** The path of a migration that is made now. */
export const nextMigrationFile = (folder: AppFolder, description: string): string =>
  `migrations/${nextStamp(folder)}_${snakeCase(description)}.ts`;

/** Writes a migration without actions, and returns its file. */
export function makeMigration(folder: AppFolder, description: string): string {
  const name = snakeCase(description);
  if (name === '' || Buffer.byteLength(name) > 200)
    refuse('Describe the migration in a few words, such as create_notes.');
  const table = /^create_(.+?)(?:_table)?$/.exec(name)?.[1] ?? 'things';
  const file = nextMigrationFile(folder, name);
  const text = `import { migration } from 'keelson';

export default migration({
  up: {
    actions: [
      // { type: 'create_table', table_name: '${table}', fields: [{ name: 'title', type: 'varchar', size: 200 }] },
    ],
  },
  // Only where db:rollback cannot derive the way back, as from a task:
  // down: { actions: [] },
});
`;
  mkdirSync(folder.path('migrations'), { recursive: true });
  writeFileSync(folder.path(file), text, { flag: 'wx' });
  return file;
}
