export { backUp, requireBackupTools, requireRestorable, restore } from './backup-file.ts';
export { type CopyOptions, copyDatabase } from './copy/copy-database.ts';
export { backupTasks, StoredBackups } from './stored-backups.ts';
