import { AppFolder, inject, Redactor } from '../kernel/index.ts';
import { authLayers, requireNoPhpAddress } from './auth-layers.ts';
import { BASE_CONFIG } from './base-config.ts';
import { checkConfig } from './check-config.ts';
import { ConfigBuilder } from './config-builder.ts';
import type { ConfigLayer } from './config-layer.ts';
import { ConfigService } from './config-service.ts';
import { type ConfigTree, treeWith, valueAt } from './config-tree.ts';
import { DatabaseLayers } from './database-layers.ts';
import { Environment } from './environment.ts';
import { registerSecrets } from './register-secrets.ts';
import { variableLayers } from './variable-layers.ts';

/** The files laid over the framework's defaults. `?` marks one that may be missing. */
export const DEFAULT_CONFIG_FILES: readonly string[] = ['/config/config.ts', '?/config/config_local.ts'];

/** Builds the current app's configuration: defaults, files, auth files, environment variables, then `overrides`. */
export async function loadConfig(files: readonly string[], overrides: readonly ConfigTree[]): Promise<ConfigService> {
  const folder = inject(AppFolder);
  const environment = inject(Environment);
  const builder = new ConfigBuilder(folder.root);
  const layers: ConfigLayer[] = [];
  for (const file of files) layers.push({ origin: builder.fileOf(file), config: await builder.loadConfigFile(file) });
  layers.push(...(await authLayers(folder, builder)), ...variableLayers(environment));
  layers.push(...overrides.map((config) => ({ origin: 'the config option', config })));

  builder.mergeConfigOnTop({ ...BASE_CONFIG, app: { ...BASE_CONFIG.app, env: environment.name } }, 'default');
  const database = new DatabaseLayers(builder);
  for (const layer of layers) {
    mergeLayer(builder, layer);
    database.settle(layer);
  }
  database.finish();
  requireNoPhpAddress(folder, builder);

  const config = new ConfigService(checkConfig(builder), (path) => builder.originOf(path));
  registerSecrets(config, environment, inject(Redactor));
  return config;
}

function mergeLayer(builder: ConfigBuilder, { config, origin, variables }: ConfigLayer): void {
  if (!variables) builder.mergeConfigOnTop(config, origin);
  for (const [path, variable] of Object.entries(variables ?? {})) {
    const value = valueAt(config, path);
    if (value !== undefined) builder.mergeConfigOnTop(treeWith(path, value), `${variable} in ${origin}`);
  }
}
