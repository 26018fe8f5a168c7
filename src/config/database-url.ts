import { didYouMean, KeelsonError } from '../kernel/index.ts';
import type { Settings } from './settings.ts';

type Database = Settings['database'];

/** The settings that a database URL stands for. It says nothing about TLS unless it has an `sslmode`. */
export type DatabaseAddress = Pick<Database, 'driver' | 'path' | 'host' | 'port' | 'username' | 'password' | 'dbname'> &
  Partial<Pick<Database, 'ssl'>>;

const SCHEMES = new Map<string, Database['driver']>([
  ['sqlite', 'sqlite'],
  ['postgres', 'postgres'],
  ['postgresql', 'postgres'],
  ['mysql', 'mysql'],
  ['mariadb', 'mysql'],
]);

const SSL_MODES = new Map<string, Database['ssl']>([
  ['disable', false],
  ['require', true],
  ['verify-ca', true],
  ['verify-full', true],
  ['no-verify', 'no-verify'],
]);

const ESCAPE_HINT =
  'In a user name or password, write ? as %3F, # as %23, / as %2F, @ as %40 and % as %25, or give the password as DB_PASSWORD.';

/** Reads a database URL. No error quotes it: in a faulty URL, any part may be a piece of the password. */
export function parseDatabaseUrl(text: string, origin: string): DatabaseAddress {
  const fail = (problem: string): never => {
    throw new KeelsonError('config_invalid', `database.url (${origin}): ${problem}`);
  };
  const [, scheme = '', rest = ''] = /^([a-z\d]+):(.*)$/is.exec(text.trim()) ?? [];
  const driver =
    SCHEMES.get(scheme.toLowerCase()) ??
    fail(`It must start with sqlite:, postgres:// or mysql://.${didYouMean(scheme, SCHEMES.keys())}`);
  if (driver !== 'sqlite') return { driver, path: null, ...serverAddress(rest, fail) };
  const path = rest.replace(/^\/\//, '') || fail('It names no file. Write it as sqlite:storage/app.db.');
  if (path.includes('?')) fail('A SQLite URL takes no parameters. Remove what follows the file.');
  return { driver, path, host: null, port: null, username: null, password: null, dbname: null };
}

function serverAddress(rest: string, fail: (problem: string) => never): Omit<DatabaseAddress, 'driver' | 'path'> {
  const decode = (part: string): string | null => {
    try {
      return decodeURIComponent(part) || null;
    } catch {
      return fail(`It has a % that starts no escape. ${ESCAPE_HINT}`);
    }
  };
  const url = rest.startsWith('//') && URL.canParse(`db:${rest}`) ? new URL(`db:${rest}`) : undefined;
  if (!url || url.hash || (url.pathname + url.search).includes('@')) {
    return fail(`It is not of the form postgres://user:password@host:port/database. ${ESCAPE_HINT}`);
  }
  const { sslmode, host: socket, ...others } = Object.fromEntries(url.searchParams);
  if (Object.keys(others).length > 0) fail('It has a parameter other than sslmode and host. Remove it.');
  const ssl = sslmode === undefined ? undefined : SSL_MODES.get(sslmode.toLowerCase());
  if (sslmode !== undefined && ssl === undefined)
    fail(`Its sslmode must be one of ${[...SSL_MODES.keys()].join(', ')}.`);
  return {
    host: socket ?? decode(url.hostname.replace(/^\[(.*)\]$/, '$1')),
    port: url.port ? Number(url.port) : null,
    username: decode(url.username),
    password: decode(url.password),
    dbname: decode(url.pathname.replace(/^\/|\/$/g, '')),
    ssl,
  };
}
