import { fileURLToPath } from 'node:url';
import { accounts } from '../accounts/index.ts';
import { admin } from '../admin/index.ts';
import { ConfigService } from '../config/index.ts';
import { files } from '../files/index.ts';
import { ModuleTexts } from '../i18n/index.ts';
import { AppFolder, didYouMean, inject, KeelsonError } from '../kernel/index.ts';
import type { Migration } from '../migrations/index.ts';
import type { AppModule } from '../modules/index.ts';

export const BUILT_IN_MODULES = [accounts, files, admin];

/** Keelson's modules and the app's, without those that are switched off. */
export function enabledModules(own: readonly AppModule[]): AppModule[] {
  const config = inject(ConfigService);
  const [all, switches] = [[...BUILT_IN_MODULES, ...own], config.get('modules')];
  const names = all.map(({ options }) => options.name);
  const twice = names.find((name, index) => names.indexOf(name) !== index);
  if (twice) throw new KeelsonError('declaration_invalid', `Two modules are called ${twice}. Rename one.`);
  // A misspelt switch would leave its module on.
  const unknown = Object.keys(switches).find((name) => !names.includes(name));
  if (unknown) {
    const message = `modules.${unknown} (${config.originOf(`modules.${unknown}`)}): There is no such module.${didYouMean(unknown, names)}`;
    throw new KeelsonError('config_invalid', message);
  }
  const isOn = (name: string, trail: readonly string[]): boolean => {
    const needs = all.find(({ options }) => options.name === name)?.options.needs ?? [];
    if (!names.includes(name))
      throw new KeelsonError('declaration_invalid', `The module ${trail.at(-1)} needs ${name}, which is no module.`);
    return switches[name] !== false && needs.every((other) => trail.includes(other) || isOn(other, [...trail, name]));
  };
  if (switches.files === null && isOn('files', []) && config.get('accounts.registration') === 'open') {
    const message = `accounts.registration (${config.originOf('accounts.registration')}): When it is open, any stranger can store files here and share them. Set modules: { files: false }, or true if that is meant.`;
    throw new KeelsonError('config_invalid', message);
  }
  return all.filter(({ options }) => isOn(options.name, []));
}

/** Has the app find the modules' exports and texts beside its own. */
export function addFolders(modules: readonly AppModule[]): void {
  for (const { options, folders } of modules) {
    const { name, translations } = options;
    for (const [folder, load] of folders) inject(AppFolder).extend(folder, name, load);
    if (translations) inject(ModuleTexts).add(translations instanceof URL ? fileURLToPath(translations) : translations);
  }
}

export function withModuleMigrations(
  core: Readonly<Record<string, Migration>>,
  modules: readonly AppModule[],
): Record<string, Migration> {
  const all = { ...core };
  for (const { options } of modules) {
    const taken = Object.keys(options.migrations ?? {}).find((name) => Object.hasOwn(all, name));
    if (taken)
      throw new KeelsonError(
        'migration_invalid',
        `The module ${options.name} has a migration ${taken}, and so has another.`,
      );
    Object.assign(all, options.migrations);
  }
  return all;
}
