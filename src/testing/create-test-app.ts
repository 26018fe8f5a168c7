import { randomBytes } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type App, type AppOptions, createApp } from '../app/index.ts';
import { Environment } from '../config/index.ts';
import { createScratchDatabase } from '../database/index.ts';
import { HttpServer } from '../http/index.ts';
import { define, ErrorReport, Events, inject } from '../kernel/index.ts';
import { ChannelManager, ConsoleOutput, type LogRecord } from '../logging/index.ts';
import { MailTransport, type OutgoingMail } from '../mail/index.ts';
import { TestApp } from './test-app.ts';
import { TestChannels } from './test-channels.ts';

/** What `createTestApp()` takes. */
export interface TestAppOptions extends AppOptions {
  /** A PostgreSQL or MySQL URL, on whose server the throwaway database is made. By default `TEST_DATABASE_URL`, else SQLite. */
  readonly database?: string;
  /** With false, the database is left empty. */
  readonly migrate?: boolean;
}

const randomKey = (): string => randomBytes(32).toString('base64url');

/** Starts the app with `APP_ENV=test`, on a new, migrated database. The app's own database and storage are never opened. */
export async function createTestApp({ database, migrate = true, ...options }: TestAppOptions = {}): Promise<TestApp> {
  const given = { ...process.env, ...options.env, APP_ENV: 'test' };
  const environment = new Environment(options.root ?? process.cwd(), given);
  const keys = Object.fromEntries(
    ['HMAC_KEY', 'CRYPT_KEY'].map((name) => [name, environment.get(name) || randomKey()]),
  );
  const url = database ?? (environment.get('TEST_DATABASE_URL') || 'sqlite:temporary');
  const scratch = await createScratchDatabase(url, database ? 'the database option' : 'TEST_DATABASE_URL');
  const prefix = `keelson-test-${randomKey().slice(0, 12)}:`;
  const logs: LogRecord[] = [];
  const reports: ErrorReport[] = [];
  const mails: OutgoingMail[] = [];
  // Only the test itself can name a server: the app's own would reach real people, and real files.
  const smtp_url = options.env?.SMTP_URL || null;
  const storage = { path: join(tmpdir(), `keelson-objects-${randomKey()}`), s3: { url: options.env?.S3_URL || null } };
  const cleanUp = (): Promise<void> => scratch.drop().finally(() => rm(storage.path, { recursive: true, force: true }));
  const mailbox = define(MailTransport, () => ({ send: async (mail) => void mails.push(mail) }));
  let app: App | undefined;
  try {
    app = await createApp({
      ...options,
      env: { ...given, ...keys },
      config: [
        { storage },
        ...[options.config ?? []].flat(),
        {
          database: { ...scratch.settings, url: null },
          redis: { prefix },
          mail: { smtp_url },
          tasks: { run_schedules: false },
        },
      ],
      overrides: [
        define(ConsoleOutput, () => ({ write: (record) => void logs.push(record) })),
        define(ChannelManager, () => new TestChannels()),
        ...(smtp_url ? [] : [mailbox]),
        ...(options.overrides ?? []),
      ],
    });
    if (migrate) await app.migrate();
    await app.run(async () => {
      inject(Events).on(ErrorReport, (report) => reports.push(report));
      await inject(HttpServer).ready();
    });
    return new TestApp(app, { logs, reports, mails }, cleanUp);
  } catch (error) {
    await app?.close();
    await cleanUp();
    throw error;
  }
}
