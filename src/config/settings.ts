import { z } from 'zod';
import { oneOf, strictObject } from '../kernel/index.ts';
import {
  asBoolean,
  boolean,
  channel,
  filled,
  HOUR,
  handler,
  isBucketUrl,
  isNetwork,
  isOrigin,
  isRedisUrl,
  isSmtpUrl,
  isTimeZone,
  LOG_LEVELS,
  language,
  level,
  listOf,
  localPath,
  mailbox,
  number,
  seconds,
  siteUrl,
  text,
} from './setting-types.ts';

const DRIVERS = ['sqlite', 'postgres', 'mysql'] as const;
const YEAR = 365 * 86_400;

export const SECTIONS = {
  app: strictObject({
    name: filled,
    env: filled,
    debug: boolean,
    timezone: text.refine(isTimeZone, { error: 'Expected a time zone such as UTC or Europe/Berlin.' }),
    url: siteUrl.nullable(),
  }),
  modules: z.object({ accounts: boolean, files: boolean.nullable(), admin: boolean }).catchall(boolean.nullable()),
  server: strictObject({
    host: filled,
    port: number(0, 65_535),
    body_limit: number(1, 2 ** 28),
    field_limit: number(1, 100_000),
    file_size_limit: number(1, 2 ** 40),
    file_count_limit: number(1, 1000),
    request_timeout: seconds,
    handler_timeout: seconds,
    shutdown_timeout: seconds,
    drain_time: number(0, HOUR, { whole: false }),
    request_limit: number(1, 1_000_000),
    wait_limit: seconds,
    trusted_proxies: listOf(
      text.refine(isNetwork, { error: 'Expected an address such as 127.0.0.1, or a range such as 10.0.0.0/8.' }),
    ),
  }),
  endpoints: strictObject({
    docs: boolean,
    version: filled,
    rate_limit: strictObject({ requests: number(1, 2 ** 31).nullable(), per: number(1, 86_400) }),
  }),
  pages: strictObject({
    stylesheet: boolean,
    form_lifetime: number(1, YEAR),
    login_path: localPath.nullable(),
    stored_routes: boolean,
  }),
  i18n: strictObject({ default: language, languages: z.array(language).nullable(), stored_texts: boolean }),
  cors: strictObject({
    origins: z.array(
      text.refine(isOrigin, { error: "Expected '*', or an origin such as https://app.example.com, without a path." }),
    ),
    credentials: boolean,
    headers: z.array(text.regex(/^[\w-]+$/, { error: "Expected a header's name." })),
  }).refine(({ origins, credentials }) => !(credentials && origins.includes('*')), {
    path: ['credentials'],
    error: "With '*', any site could act as a signed-in user. List the origins.",
  }),
  error_handlers: strictObject({ 403: handler, 404: handler, 405: handler, 500: handler, blacklisted: handler }),
  database: strictObject({
    url: text.nullable(),
    driver: oneOf(DRIVERS),
    path: text.nullable(),
    host: text.nullable(),
    port: number(1, 65_535).nullable(),
    username: text.nullable(),
    password: text.nullable(),
    dbname: text.nullable(),
    ssl: z.preprocess(
      asBoolean,
      z.literal([true, false, 'verify-ca', 'no-verify'], {
        error: "Expected true, false, 'verify-ca' or 'no-verify'.",
      }),
    ),
    ssl_ca: filled.nullable(),
    ssl_cert: filled.nullable(),
    ssl_key: filled.nullable(),
    pool_size: number(1, 1000),
    timeout: seconds,
    prepared_statements: boolean,
  }),
  migrations: strictObject({ lock_timeout: seconds, ignore_tables: z.array(filled) }),
  versions: strictObject({ required_app_db: number(0, 9999).nullable() }),
  logging: strictObject({ level: level.nullable(), channels: z.record(z.string(), channel) }),
  security: strictObject({
    hmac_key: text.nullable(),
    crypt_key: text.nullable(),
    previous_hmac_keys: listOf(filled),
    previous_crypt_keys: listOf(filled),
    recaptcha: strictObject({
      site_key: text.nullable(),
      secret_key: text.nullable(),
      version: number(2, 3),
      min_score: number(0, 1, { whole: false }),
      url: text.regex(/^https?:\/\/[^\s?#;,]+[^\s?#;,/]$/, {
        error: 'Expected an address such as https://www.recaptcha.net/recaptcha.',
      }),
    }).refine(({ site_key, secret_key }) => !site_key === !secret_key, {
      error: 'Set both RECAPTCHA_SITE_KEY and RECAPTCHA_SECRET_KEY, or neither.',
    }),
    blacklist: strictObject({
      enabled: boolean,
      threshold: number(0, 1_000_000),
      trigger_period: number(1, YEAR),
      store_period: number(1, 100 * YEAR),
    }),
  }),
  accounts: strictObject({
    registration: oneOf(['closed', 'invitation', 'open']),
    pages: boolean,
    home_path: localPath,
    session_timeout: number(60, YEAR),
    session_lifetime: number(60, YEAR),
    audit_period: number(86_400, 100 * YEAR),
    min_password_length: number(8, 64),
    argon2: strictObject({ memory: number(19_456, 2 ** 20), iterations: number(2, 20) }),
    failure_delay: number(0, 10, { whole: false }),
    attempts: strictObject({
      account_and_address: number(1, 1_000_000),
      account: number(1, 1_000_000),
      address: number(1, 1_000_000),
    }),
  }),
  files: strictObject({ quota: number(0, Number.MAX_SAFE_INTEGER), count_limit: number(1, 200_000) }),
  redis: strictObject({
    url: text
      .refine(isRedisUrl, {
        error: 'Expected a URL such as redis://localhost:6379, with any special characters of a password escaped.',
      })
      .nullable(),
    prefix: filled,
    timeout: seconds,
  }),
  cache: strictObject({ store: oneOf(['database', 'redis', 'memory']), memory_limit: number(1024, 2 ** 40) }),
  storage: strictObject({
    path: filled,
    s3: strictObject({
      url: text
        .refine(isBucketUrl, {
          error:
            'Expected the address of a bucket without keys, such as https://my-bucket.s3.eu-central-1.amazonaws.com or http://127.0.0.1:9000/my-bucket.',
        })
        .nullable(),
      region: text.regex(/^[\w-]+$/, { error: 'Expected a region such as eu-central-1.' }),
      access_key: text.nullable(),
      secret_key: text.nullable(),
      timeout: seconds,
    }).refine(({ url, access_key, secret_key }) => !url || (access_key && secret_key), {
      error: 'With S3_URL, set S3_ACCESS_KEY and S3_SECRET_KEY too.',
    }),
  }),
  queue: strictObject({
    engine: oneOf(['database', 'redis', 'memory']),
    concurrency: number(1, 1000),
    timeout: number(0.01, YEAR, { whole: false }),
    lease: number(0.1, HOUR, { whole: false }),
    max_backoff: number(0, YEAR, { whole: false }),
    payload_limit: number(1, 15 * 1024 * 1024),
  }),
  tasks: strictObject({ run_schedules: boolean }),
  backups: strictObject({
    schedule: filled.nullable(),
    keep: number(1, 10_000),
    host: filled.nullable(),
    port: number(1, 65_535).nullable(),
  }),
  monitoring: strictObject({
    metrics_token: text
      .regex(/^[!-~]{16,500}$/, { error: 'Expected 16 to 500 characters, without spaces.' })
      .nullable(),
  }),
  mail: strictObject({
    smtp_url: text
      .refine(isSmtpUrl, {
        error:
          'Expected a URL such as smtp://user:password@mail.example.com:587, with any special characters of a password escaped.',
      })
      .nullable(),
    from: mailbox.nullable(),
    queue: filled,
    size_limit: number(1, 2 ** 28),
    errors_to: listOf(mailbox),
    error_interval: number(0.01, 86_400, { whole: false }),
  }),
  admin: strictObject({
    log_level: oneOf(LOG_LEVELS).nullable(),
    log_period: number(60, 10 * YEAR),
    log_limit: number(100, 100_000_000),
    metrics: boolean,
  }),
};

/** The framework's settings, as they are after the check at start. */
export type Settings = { [Name in keyof typeof SECTIONS]: z.output<(typeof SECTIONS)[Name]> };
