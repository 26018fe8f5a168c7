import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, KeelsonError, messageOf } from '../kernel/index.ts';
import { parseEnvFile } from './env-file.ts';

/** Environment variables by name, as in `process.env`. */
export type Variables = Readonly<Record<string, string | undefined>>;

/** The variables from one place: a file, or the real environment. */
export interface VariableSource {
  readonly origin: string;
  readonly variables: ReadonlyMap<string, string>;
}

const LARGEST_FILE = 1024 * 1024;

/** An app's environment variables: its `.env` files under the real ones. */
export class Environment {
  /** The value of `APP_ENV`, in lower case. */
  readonly name: string;
  /** A later source wins. */
  readonly sources: readonly VariableSource[];
  readonly #asked = new Set<string>();

  constructor(root: string, real: Variables) {
    const defined = Object.entries(real).filter((entry): entry is [string, string] => entry[1] !== undefined);
    const outer = { origin: 'the environment', variables: new Map(defined) };
    const base = [readVariables(root, '.env')];
    if (nameIn([...base, outer]) !== 'test') base.push(readVariables(root, '.env.local'));
    this.name = nameIn([...base, outer]);
    const specific = [`.env.${this.name}`, `.env.${this.name}.local`].map((file) => readVariables(root, file));
    this.sources = [...base, ...specific, outer];
  }

  get(name: string): string | undefined {
    this.#asked.add(name);
    return lookUp(this.sources, name);
  }

  /** The variable that the app has asked for and that has this value, such as `CURRENCY in .env`. */
  originOfValue(value: unknown): string | undefined {
    const name = value ? [...this.#asked].find((asked) => lookUp(this.sources, asked) === value) : undefined;
    return name && `${name} in ${this.sources.findLast(({ variables }) => variables.has(name))?.origin}`;
  }
}

function lookUp(sources: readonly VariableSource[], name: string): string | undefined {
  return sources.findLast(({ variables }) => variables.has(name))?.variables.get(name);
}

function nameIn(sources: readonly VariableSource[]): string {
  const fallback = lookUp(sources, 'NODE_ENV') === 'production' ? 'production' : 'development';
  const name = lookUp(sources, 'APP_ENV')?.trim().toLowerCase() || fallback;
  if (/^[\w-]{1,50}$/.test(name)) return name;
  throw new KeelsonError('config_invalid', 'APP_ENV must be one word, such as development, test or production.');
}

function readVariables(root: string, file: string): VariableSource {
  return { origin: file, variables: parseEnvFile(readBytes(join(root, file), file), file) };
}

function readBytes(path: string, file: string): Uint8Array {
  try {
    if (statSync(path).size > LARGEST_FILE) throw new Error('it is larger than 1 MiB');
    return readFileSync(path);
  } catch (cause) {
    if (codeOf(cause) === 'ENOENT') return new Uint8Array();
    throw new KeelsonError('env_file_invalid', `${file} could not be read: ${messageOf(cause)}.`, { cause });
  }
}
