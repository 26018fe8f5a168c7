import { z } from 'zod';
import { AuditTrail } from '../../accounts/index.ts';
import { ValidationError } from '../../http/index.ts';
import { L } from '../../i18n/index.ts';
import { Container, ErrorReporter, inject, messageOf, Redactor } from '../../kernel/index.ts';
import { Logger } from '../../logging/index.ts';
import { Migrator } from '../../migrations/index.ts';
import { LongWork } from '../system/long-work.ts';

export const migrationNames = z.array(z.string().max(255)).min(1).max(500);

/** A migration is written for the state that those before it leave. */
async function requireNext(names: readonly string[]): Promise<void> {
  const pending = await inject(Migrator).pending();
  const unknown = names.find((name) => !pending.includes(name));
  if (unknown !== undefined)
    throw new ValidationError({ names: L('keelson.adminMigrations.notPending', { name: unknown }) });
  const skipped = pending.slice(0, new Set(names).size).find((name) => !names.includes(name));
  if (skipped) throw new ValidationError({ names: L('keelson.adminMigrations.before', { name: skipped }) });
}

/** Runs pending migrations, which are files of the app. Gives those that ran, or undefined if they are still running. */
export async function applyMigrations(names: readonly string[]): Promise<string[] | undefined> {
  await requireNext(names);
  const [audit, logger] = [inject(AuditTrail), inject(Logger)];
  await audit.record('migration.started', null, { names: [...names] });
  let applied: string[] | undefined;
  const work = async (): Promise<void> => {
    try {
      applied = await inject(Container).run(() =>
        inject(Migrator).migrate({ only: names, report: (line) => logger.info(line) }),
      );
    } catch (error) {
      inject(ErrorReporter).report(error);
      const message = inject(Redactor).text(messageOf(error));
      await audit.record('migration.failed', null, { names: [...names], message });
      throw new ValidationError({ '': message });
    }
    await audit.record('migration.applied', null, { names: applied });
  };
  await inject(LongWork).start(work);
  return applied;
}
