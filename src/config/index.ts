export { type AppConfig, config } from './app-config.ts';
export { ConfigBuilder } from './config-builder.ts';
export { ConfigService } from './config-service.ts';
export { type DatabaseAddress, parseDatabaseUrl } from './database-url.ts';
export { type EnvValue, env } from './env.ts';
export { Environment, type Variables } from './environment.ts';
export { DEFAULT_CONFIG_FILES, loadConfig } from './load-config.ts';
export { requireKeys, showSettings } from './secrets.ts';
export { LOG_LEVELS, type Settings } from './settings.ts';
