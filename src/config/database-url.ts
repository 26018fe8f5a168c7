import { didYouMean, KeelsonError } from '../kernel/index.ts';
import type { Settings } from './settings.ts';

type Database = Settings['database'];

/** The settings that a database URL stands for. It says nothing about TLS unless it has an `sslmode`. */
export type DatabaseAddress = Pick<Database, 'driver' | 'path' | 'host' | 'port' | 'username' | 'password' | 'dbname'> &
  Partial<Pick<Database, 'ssl' | 'ssl_ca' | 'ssl_cert' | 'ssl_key'>>;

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
  ['verify-ca', 'verify-ca'],
  ['verify-full', true],
  ['no-verify', 'no-verify'],
]);

/** What MySQL's own clients call them. */
const MYSQL_MODES = new Map([
  ['disabled', 'disable'],
  ['required', 'require'],
  ['verify_ca', 'verify-ca'],
  ['verify_identity', 'verify-full'],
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
  // In sqlite:///C:/app.db, the third slash is no part of the path.
  const path =
    rest.replace(/^\/\/(?:\/(?=[a-z]:[/\\]))?/i, '') || fail('It names no file. Write it as sqlite:storage/app.db.');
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
  const parameters = Object.fromEntries(url.searchParams);
  const { 'ssl-mode': alias, sslmode = alias, sslrootcert, sslcert, sslkey, host: socket, ...others } = parameters;
  if (Object.keys(others).length > 0)
    fail('It has a parameter other than sslmode, sslrootcert, sslcert, sslkey and host. Remove it.');
  const mode = sslmode?.toLowerCase() ?? '';
  const ssl = SSL_MODES.get(MYSQL_MODES.get(mode) ?? mode);
  if (sslmode !== undefined && ssl === undefined)
    fail(`Its sslmode must be one of ${[...SSL_MODES.keys()].join(', ')}.`);
  return {
    host: socket ?? decode(url.hostname.replace(/^\[(.*)\]$/, '$1')),
    port: url.port ? Number(url.port) : null,
    username: decode(url.username),
    password: decode(url.password),
    dbname: decode(url.pathname.replace(/^\/|\/$/g, '')),
    ssl,
    ...(sslrootcert && { ssl_ca: sslrootcert }),
    ...(sslcert && { ssl_cert: sslcert }),
    ...(sslkey && { ssl_key: sslkey }),
  };
}
