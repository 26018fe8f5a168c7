import { existsSync } from 'node:fs';
import { ConfigService } from '../config/index.ts';
import { TYPES_FILE, writeTableTypes } from '../entities/index.ts';
import { AppFolder, inject, messageOf } from '../kernel/index.ts';

/** Has the table types follow a change to the schema, where a developer works on an app that has them. */
export async function keepTableTypes(): Promise<void> {
  if (inject(ConfigService).get('app.env') !== 'development' || !existsSync(inject(AppFolder).path(TYPES_FILE))) return;
  // The migrations have run, and the command must not say otherwise.
  await writeTableTypes().catch((error) => console.error(`${TYPES_FILE} could not be written: ${messageOf(error)}`));
}
