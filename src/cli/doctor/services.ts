import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { ConfigService } from '../../config/index.ts';
import { UPLOAD_FOLDER } from '../../http/index.ts';
import { AppFolder, codeOf, inject, messageOf } from '../../kernel/index.ts';
import { MailTransport, PreviewTransport, SmtpTransport } from '../../mail/index.ts';
import { RedisConnection } from '../../redis/index.ts';
import { StorageService } from '../../storage/index.ts';
import { error, type Finding, warning } from './finding.ts';

export async function* checkMail(): AsyncGenerator<Finding> {
  const config = inject(ConfigService);
  const severity = config.get('modules.accounts') || config.get('mail.errors_to').length > 0 ? error : warning;
  const unset = severity('mail_not_configured', 'No mail can be sent, such as the link that resets a password.');
  try {
    const transport = inject(MailTransport);
    if (transport instanceof PreviewTransport || !config.get('mail.from')) yield unset;
    if (transport instanceof SmtpTransport) await transport.verify();
  } catch (cause) {
    yield codeOf(cause) === 'mail_not_configured' ? unset : error('mail_unreachable', messageOf(cause));
  }
}

export async function* checkRedis(): AsyncGenerator<Finding> {
  const config = inject(ConfigService);
  if (!config.get('redis.url')) return;
  const holdsJobs = config.get('queue.engine') === 'redis';
  try {
    // Hosted servers refuse CONFIG, but not INFO.
    const info = await inject(RedisConnection).use((redis) => redis.info());
    const policy = /^maxmemory_policy:(\S+)/m.exec(info)?.[1] ?? 'noeviction';
    if (policy !== 'noeviction') {
      const loss = holdsJobs ? 'jobs and their locks' : 'the counts of rate limits';
      yield (holdsJobs ? error : warning)('redis_evicts', `With the policy ${policy}, a full Redis drops ${loss}.`);
    }
    if (holdsJobs && /^aof_enabled:0/m.test(info))
      yield warning(
        'redis_not_durable',
        'Redis keeps no log on disk, so a crash loses the jobs since its last snapshot.',
      );
  } catch (cause) {
    yield error('redis_unreachable', messageOf(cause));
  }
}

/** A folder that is missing is not made: that could be for the wrong user. The one that it would be made in is tried. */
async function tryFolder(path: string): Promise<void> {
  if (!existsSync(path)) return tryFolder(dirname(path));
  const file = join(path, `.doctor-${randomUUID()}`);
  await writeFile(file, 'probe').finally(() => rm(file, { force: true }).catch(() => {}));
}

async function tryBucket(): Promise<void> {
  const [storage, key] = [inject(StorageService), `doctor-${randomUUID()}`];
  await storage.put(key, key);
  await storage
    .get(key)
    .then((file) => file.text())
    .finally(() => storage.delete(key));
}

export async function* checkStorage(): AsyncGenerator<Finding> {
  const [{ path, s3 }, folder] = [inject(ConfigService).get('storage'), inject(AppFolder)];
  const tries = {
    Uploads: () => tryFolder(folder.path(UPLOAD_FOLDER)),
    Objects: () => (s3.url ? tryBucket() : tryFolder(folder.path(path))),
  };
  for (const [what, attempt] of Object.entries(tries)) {
    const failure = await attempt().then(() => undefined, messageOf);
    if (failure) yield error('storage_unwritable', `${what} cannot be written. ${failure}`);
  }
}
