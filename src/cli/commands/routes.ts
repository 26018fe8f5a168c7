import type { Command } from 'commander';
import { AccessOverrides, type Listing } from '../../api/index.ts';
import { loadRoutes } from '../../app/index.ts';
import { describeRules, type Rules } from '../../http/index.ts';
import { codeOf, inject, toJson } from '../../kernel/index.ts';
import { Migrator } from '../../migrations/index.ts';
import { METRICS_PATH } from '../../monitoring/index.ts';
import { alignColumns } from '../columns.ts';
import { inApp } from '../open-app.ts';

/** All the rules must be met, so one that lets anyone in adds nothing. */
function describePage(all: readonly Rules[]): string {
  const parts = all
    .filter(({ login, apiKey }) => login || !apiKey)
    .flatMap((rules) => describeRules({ ...rules, csrf: false }).split('; '));
  return [...new Set(parts.length > 0 ? parts : ['anyone']), ...(all.at(-1)?.csrf ? ['form token'] : [])].join('; ');
}

const isOwn = (source: string): boolean => /^\w+\//.test(source);

const describeProbe = (path: string): string => (path === METRICS_PATH ? 'METRICS_TOKEN' : 'anyone');

/** Listing the routes must also work without a database. */
async function rulesInForce(listings: readonly Listing[]): Promise<Rules[]> {
  const rules: Rules[] = [];
  try {
    await inject(Migrator).requireUpToDate();
    for (const { operation } of listings) rules.push(await inject(AccessOverrides).rulesOf(operation));
  } catch (error) {
    if (codeOf(error) !== 'migrations_pending')
      console.error('The database cannot be read, so any stored groups are not shown.');
  }
  return rules;
}

export function addRoutes(program: Command): void {
  program
    .command('routes')
    .description('list every route with its access rule')
    .option('--own', "only those of the app's own files")
    .option('--json', 'print JSON')
    .action(({ own, json }: { own?: true; json?: true }, command: Command) =>
      inApp(command, async () => {
        const { routes, listings } = await loadRoutes();
        const inForce = await rulesInForce(listings);
        const operations = listings.map(({ path, source, selector, operation: { methods, rules } }, index) => ({
          methods,
          path: selector ? `${path}?${new URLSearchParams(selector)}` : path,
          access:
            describeRules(inForce[index] ?? rules) + ((inForce[index] ?? rules) === rules ? '' : ' (stored groups)'),
          rules: inForce[index] ?? rules,
          source,
        }));
        const others = routes
          .filter((route) => route.kind === 'page' || !listings.some(({ path }) => path === route.path))
          .map(({ methods, path, source, rules, isProbe }) => ({
            methods,
            path,
            access: rules ? describePage(rules) : isProbe ? describeProbe(path) : 'that of the chosen method',
            source,
          }));
        const all = [...operations, ...others]
          .filter(({ source }) => !own || isOwn(source))
          .sort((a, b) => Number(a.path > b.path) - Number(a.path < b.path));
        const rows = all.map(({ methods, path, access, source }) => [methods.join(' '), path, access, source]);
        console.log(json ? toJson(all, 2) : alignColumns([['Methods', 'Path', 'Access', 'Declared in'], ...rows]));
      }),
    );
}
