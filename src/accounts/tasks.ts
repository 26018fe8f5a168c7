import { ConfigService } from '../config/index.ts';
import { Database } from '../database/index.ts';
import { inject, task } from '../kernel/index.ts';
import { reencrypt } from './reencrypt.ts';
import { KEY_DAYS } from './sessions/api-keys.ts';
import { DAY, inSeconds } from './time.ts';

async function sweep(): Promise<void> {
  const config = inject(ConfigService);
  const { store_period, trigger_period } = config.get('security.blacklist');
  const ages = [
    ['sys_sessions', 'expires_at', 0],
    ['sys_links', 'expires_at', 0],
    ['sys_throttles', 'expires_at', 0],
    ['sys_api_keys', 'expires_at', KEY_DAYS.renewable * DAY],
    ['sys_audit', 'created_at', config.get('accounts.audit_period')],
    ['sys_blacklist', 'created_at', Math.max(store_period, trigger_period)],
  ] as const;
  for (const [table, column, age] of ages)
    await inject(Database).execute(`delete from ${table} where ${column} < ?`, [inSeconds(-age)]);
}

export const TASKS = {
  'keelson.sweepAccounts': task({ schedule: '17 * * * *', run: sweep }),
  'keelson.reencrypt': task({ run: reencrypt }),
};
