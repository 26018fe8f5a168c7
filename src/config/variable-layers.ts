import { parseBoolean } from '../kernel/index.ts';
import type { ConfigLayer } from './config-layer.ts';
import { type ConfigTree, mergeTrees, treeWith } from './config-tree.ts';
import { interpret } from './env.ts';
import type { Environment } from './environment.ts';

/** The environment variable that overrides each setting. */
export const VARIABLES: Readonly<Record<string, string>> = {
  'app.env': 'APP_ENV',
  'app.debug': 'DEBUG',
  'app.url': 'APP_URL',
  'server.host': 'HOST',
  'server.port': 'PORT',
  'server.drain_time': 'DRAIN_TIME',
  'server.trusted_proxies': 'TRUSTED_PROXIES',
  'database.url': 'DATABASE_URL',
  'database.driver': 'DB_DRIVER',
  'database.host': 'DB_HOST',
  'database.port': 'DB_PORT',
  'database.username': 'DB_USER',
  'database.password': 'DB_PASSWORD',
  'database.dbname': 'DB_NAME',
  'database.ssl_ca': 'DB_SSL_CA',
  'database.ssl_cert': 'DB_SSL_CERT',
  'database.ssl_key': 'DB_SSL_KEY',
  'database.pool_size': 'DB_POOL_SIZE',
  'database.prepared_statements': 'DB_PREPARED_STATEMENTS',
  'logging.level': 'LOG_LEVEL',
  'security.hmac_key': 'HMAC_KEY',
  'security.crypt_key': 'CRYPT_KEY',
  'security.previous_hmac_keys': 'PREVIOUS_HMAC_KEYS',
  'security.previous_crypt_keys': 'PREVIOUS_CRYPT_KEYS',
  'security.recaptcha.site_key': 'RECAPTCHA_SITE_KEY',
  'security.recaptcha.secret_key': 'RECAPTCHA_SECRET_KEY',
  'redis.url': 'REDIS_URL',
  'cache.store': 'CACHE_STORE',
  'storage.s3.url': 'S3_URL',
  'storage.s3.region': 'S3_REGION',
  'storage.s3.access_key': 'S3_ACCESS_KEY',
  'storage.s3.secret_key': 'S3_SECRET_KEY',
  'queue.engine': 'QUEUE_ENGINE',
  'tasks.run_schedules': 'RUN_SCHEDULES',
  'backups.schedule': 'BACKUP_SCHEDULE',
  'backups.host': 'BACKUP_DB_HOST',
  'backups.port': 'BACKUP_DB_PORT',
  'monitoring.metrics_token': 'METRICS_TOKEN',
  'mail.smtp_url': 'SMTP_URL',
  'mail.from': 'MAIL_FROM',
  'mail.errors_to': 'MAIL_ERRORS_TO',
};

function settingFrom(variable: string, text: string, environment: Environment): unknown {
  const value = interpret(text);
  if (variable === 'APP_ENV') return environment.name;
  // Other packages read DEBUG as a list of names, such as "express:*". That does not turn our debug mode on.
  if (variable === 'DEBUG') return typeof value === 'string' ? parseBoolean(value) : Boolean(value);
  if (value === null || value === '') return variable === 'DB_PASSWORD' || variable === 'DATABASE_URL' ? '' : undefined;
  return text;
}

/** One layer of settings for each source of environment variables. */
export function variableLayers(environment: Environment): ConfigLayer[] {
  return environment.sources.map(({ origin, variables }) => {
    let config: ConfigTree = {};
    for (const [path, variable] of Object.entries(VARIABLES)) {
      const text = variables.get(variable);
      const value = text === undefined ? undefined : settingFrom(variable, text, environment);
      if (value !== undefined) config = mergeTrees(config, treeWith(path, value));
    }
    return { origin, config, variables: VARIABLES };
  });
}
