import { existsSync } from 'node:fs';
import { z } from 'zod';
import { METHODS, type Method } from '../../http/index.ts';
import {
  AppFolder,
  inject,
  KeelsonError,
  lineAt,
  messageOf,
  parseBoolean,
  readSource,
  requirePackage,
  strictObject,
  syntaxFault,
} from '../../kernel/index.ts';

export const MANIFEST_FILE = 'config/modules.json';

type Path = readonly PropertyKey[];

function manifestSchema() {
  // PHP writes an empty map as [], and people write "true" in quotes.
  const map = <T extends z.ZodType>(schema: T) =>
    z.preprocess((value) => (Array.isArray(value) && value.length === 0 ? {} : value), schema);
  const flag = z.preprocess(
    (value) => (typeof value === 'string' ? (parseBoolean(value) ?? value) : value),
    z.boolean(),
  );
  const field = strictObject({
    description: z.string().nullish(),
    type: z.string(),
    optional: flag.optional(),
    default: z.unknown().optional(),
  });
  const fields = map(z.record(z.string(), field)).optional();
  const policy = { access: z.unknown(), rateLimit: z.unknown(), timeout: z.unknown(), bodyLimit: z.unknown() };
  const method = strictObject({
    description: z.string().nullish(),
    permissions: z.array(z.union([z.string(), z.array(z.string())]), {
      error: 'Expected a list of permissions. Write [] to let anyone in.',
    }),
    options: map(strictObject({ download: flag, ...policy }).partial()).optional(),
    parameters: fields,
    output: fields,
  });
  return z.record(z.string(), map(z.record(z.string(), method)));
}

type MethodSpec = z.output<ReturnType<typeof manifestSchema>>[string][string];

export interface ManifestEntry {
  readonly module: string;
  readonly httpMethod: Method;
  readonly name: string;
  readonly spec: MethodSpec;
  /** The file, line and keys of the entry, or of a part of it. */
  placeOf(...path: Path): string;
}

export const manifestInvalid = (faults: readonly string[]): KeelsonError =>
  new KeelsonError('manifest_invalid', faults.join('\n'));

function readText(path: string): string {
  try {
    return readSource(path);
  } catch (error) {
    throw manifestInvalid([messageOf(error)]);
  }
}

/** The methods in the app's manifest, or undefined when it has none. Reports every fault at once. */
export function readManifest(): ManifestEntry[] | undefined {
  const file = inject(AppFolder).path(MANIFEST_FILE);
  if (!existsSync(file)) return undefined;
  const text = readText(file);
  const syntax = syntaxFault(text);
  if (syntax) throw manifestInvalid([`${MANIFEST_FILE} is not JSON: ${syntax}.`]);

  // JSON.parse keeps no places, and lets the later of two equal keys win without a word.
  const offsets = new Map<string, number>();
  const faults: string[] = [];
  const placeOf = (path: Path): string => {
    const offset = path
      .map((_, cut) => offsets.get(JSON.stringify(path.slice(0, path.length - cut))))
      .find((found) => found !== undefined);
    return `${MANIFEST_FILE}, line ${lineAt(text, offset ?? 0)}${path.length > 0 ? `, ${path.join(' > ')}` : ''}`;
  };
  (requirePackage('jsonc-parser') as typeof import('jsonc-parser')).visit(text, {
    onObjectProperty(key, offset, _length, _line, _column, parents) {
      const path = [...parents(), key];
      const isRepeated = offsets.has(JSON.stringify(path));
      offsets.set(JSON.stringify(path), offset);
      if (isRepeated) faults.push(`${placeOf(path)}: This key is there twice.`);
    },
  });
  const { data, error } = manifestSchema().safeParse(JSON.parse(text));
  for (const issue of error?.issues ?? []) {
    faults.push(
      `${placeOf(issue.code === 'unrecognized_keys' ? [...issue.path, ...issue.keys.slice(0, 1)] : issue.path)}: ${issue.message}`,
    );
  }
  const entries = Object.entries(data ?? {}).flatMap(([module, methods]) =>
    Object.entries(methods).map(([key, spec]): ManifestEntry => {
      const [, verb = '', name = ''] = /^([a-z]+)::([\w-]+)$/i.exec(key) ?? [];
      const httpMethod = verb.toUpperCase() as Method;
      if (!/^[\w-]+$/.test(module))
        faults.push(`${placeOf([module])}: A module's name has only letters, digits, "_" and "-".`);
      if (spec.permissions.length > 1 && spec.permissions.some((entry) => entry.length === 0)) {
        faults.push(
          `${placeOf([module, key, 'permissions'])}: An empty entry would let anyone in, whatever the others say.`,
        );
      }
      if (!METHODS.includes(httpMethod))
        faults.push(`${placeOf([module, key])}: Write an HTTP method, "::" and a name, such as "POST::create".`);
      return { module, httpMethod, name, spec, placeOf: (...path) => placeOf([module, key, ...path]) };
    }),
  );
  if (faults.length > 0) throw manifestInvalid([...new Set(faults)]);
  return entries;
}
