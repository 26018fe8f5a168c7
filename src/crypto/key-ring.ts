import { hkdfSync } from 'node:crypto';
import { ConfigService, isTrial, requireKeys } from '../config/index.ts';
import { inject } from '../kernel/index.ts';

/** The key that is in use, then those that are only still accepted. Each is derived, so that one value in both settings gives two keys. */
export function keyRing(use: 'hmac' | 'crypt'): [Buffer, ...Buffer[]] {
  const config = inject(ConfigService);
  requireKeys(config);
  const derive = (key: string): Buffer => Buffer.from(hkdfSync('sha256', key, '', `keelson ${use}`, 32));
  // What a developer has stored before setting any key stays readable.
  const previous = [...config.get(`security.previous_${use}_keys`), ...(isTrial(config) ? [''] : [])];
  return [derive(config.get(`security.${use}_key`) ?? ''), ...previous.map(derive)];
}
