import { existsSync } from 'node:fs';
import { type AppFolder, didYouMean, KeelsonError } from '../kernel/index.ts';
import type { ConfigBuilder } from './config-builder.ts';
import type { ConfigLayer } from './config-layer.ts';
import type { ConfigTree } from './config-tree.ts';

const AUTH_FILE = /^config\/auth\/(.+)(?<!\.d)\.(?:m?ts|m?js|json)$/;

const PHP_ADDRESS = 'config/auth/db_config.main.php';
const DATABASE_KEYS = new Map([
  ['database_driver', 'driver'],
  ['database_host', 'host'],
  ['database_port', 'port'],
  ['database_user', 'username'],
  ['database_password', 'password'],
  ['database_database', 'dbname'],
]);

/** Each file in `config/auth/` as `auth.<name>`. The one named `db_config.main` also sets the database. */
export async function authLayers(folder: AppFolder, builder: ConfigBuilder): Promise<ConfigLayer[]> {
  const layers: ConfigLayer[] = [];
  for (const origin of folder.files('config/auth')) {
    const name = AUTH_FILE.exec(origin)?.[1];
    if (name === undefined) continue;
    const values = await builder.loadConfigFile(origin);
    const database = name === 'db_config.main' ? databaseFrom(values, origin) : undefined;
    layers.push({ origin, config: { auth: { [name]: values }, database } });
  }
  return layers;
}

/** PHP is not read, and an app that has its database there must not start on an empty SQLite file instead. */
export function requireNoPhpAddress(folder: AppFolder, builder: ConfigBuilder): void {
  if (builder.originOf('database.url') !== 'default' || !existsSync(folder.path(PHP_ADDRESS))) return;
  const message = `${PHP_ADDRESS} is not read, and nothing else names a database. Port it to db_config.main.ts, or set DATABASE_URL.`;
  throw new KeelsonError('config_invalid', message);
}

function databaseFrom(values: ConfigTree, file: string): ConfigTree {
  const database: ConfigTree = {};
  for (const [key, value] of Object.entries(values)) {
    const setting = DATABASE_KEYS.get(key);
    if (setting === undefined) {
      const hint = didYouMean(key, DATABASE_KEYS.keys());
      throw new KeelsonError('config_invalid', `${file}: "${key}" is not a known key.${hint}`);
    }
    database[setting] = value;
  }
  return database;
}
