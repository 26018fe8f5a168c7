import {
  type BodyLimits,
  bodyLimitsFor,
  type Exchange,
  HttpNotFoundException,
  ResponseEmitter,
  type Route,
  takesMethod,
} from '../../http/index.ts';
import { AppFolder, inject, isPlainObject } from '../../kernel/index.ts';
import { choosingFields } from '../choosing-fields.ts';
import { functionsOf, type Implemented } from '../implementation.ts';
import { type Listing, type Mounted, mountEach } from '../mount.ts';
import { perApp } from '../per-app.ts';
import { manifestOperation } from './manifest-operation.ts';
import { MANIFEST_FILE, manifestInvalid, readManifest } from './read-manifest.ts';

const MODULES = 'api/modules';

/** The path of a method, from `module/method` with or without slashes around it. */
export const pathFor = (name: unknown): string =>
  `/api/${typeof name === 'string' ? name.replace(/^\/|\/$/g, '') : ''}`;

async function loadModules(): Promise<Map<string, Map<string, Implemented>>> {
  const modules = new Map<string, Map<string, Implemented>>();
  for (const [file, exports] of await inject(AppFolder).importAll(MODULES)) {
    const name = file
      .slice(MODULES.length + 1)
      .replace(/\.\w+$/, '')
      .toLowerCase();
    const namesake = Object.entries(exports).find(
      ([key, value]) => key.toLowerCase() === name && /^class\b/.test(String(value)),
    );
    modules.set(name, functionsOf(exports.default ?? namesake?.[1] ?? { ...exports }));
  }
  return modules;
}

/** The methods of the current app's manifest. */
export const manifestListings = perApp(async (): Promise<Listing[]> => {
  const entries = readManifest() ?? [];
  const modules = entries.length > 0 ? await loadModules() : undefined;
  const faults: string[] = [];
  const listings = entries.flatMap((entry) => {
    const { module, name } = entry;
    const functions = modules?.get(module.toLowerCase());
    if (!functions) faults.push(`${entry.placeOf()}: The file ${MODULES}/${module}.ts does not exist.`);
    const operation = functions && manifestOperation(entry, functions, faults);
    const source = `${MANIFEST_FILE} (${module} ${entry.httpMethod}::${name})`;
    return operation ? { name: `${module}.${name}`, path: pathFor(`${module}/${name}`), source, operation } : [];
  });
  if (faults.length > 0) throw manifestInvalid(faults);
  return listings;
});

/** The field that has chosen the method is none of its parameters. */
async function dropPathField(exchange: Exchange, limits: BodyLimits): Promise<void> {
  const body = 'path' in exchange.query ? undefined : await exchange.body(limits);
  for (const fields of body ? [body.fields, body.json] : [exchange.query])
    if (isPlainObject(fields)) delete fields.path;
}

/** Each method at its own path, and all of them at `/api`, where the field `path` chooses. */
export async function mountManifest(): Promise<Mounted> {
  const listings = await manifestListings();
  const { routes } = mountEach(listings);
  if (routes.length === 0) return { routes, listings };
  const operations = listings.map(({ operation }) => operation).filter(({ rules }) => rules.public);
  const limits = bodyLimitsFor(operations);
  const shared: Route = {
    methods: [...new Set(routes.flatMap(({ methods }) => methods))],
    path: '/api',
    source: `${MANIFEST_FILE} (all methods, by the field "path")`,
    kind: 'api',
    async handle(exchange) {
      // The query's comes first, so that a method can have a parameter of this name.
      const path = pathFor(exchange.query.path ?? (await choosingFields(exchange, limits)).path);
      await dropPathField(exchange, limits);
      const named = routes.filter((route) => route.path === path);
      const { method } = exchange.request;
      const route =
        named.find(({ methods }) => methods[0] === method) ?? named.find(({ methods }) => takesMethod(methods, method));
      if (route) return route.handle(exchange);
      if (named.length > 0) return inject(ResponseEmitter).methodNotAllowed(named.flatMap(({ methods }) => methods));
      throw new HttpNotFoundException(['keelson.errors.noMethod']);
    },
  };
  return { routes: [...routes, shared], listings };
}
