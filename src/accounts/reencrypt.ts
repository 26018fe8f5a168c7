import { Encrypter } from '../crypto/index.ts';
import { codeOf, inject, KeelsonError } from '../kernel/index.ts';
import { Logger } from '../logging/index.ts';
import { MoreSecrets } from './more-secrets.ts';
import { CredentialRow } from './rows.ts';
import { secretPurpose } from './sign-in/two-factor.ts';

/** Moves all that Keelson has encrypted to the current `CRYPT_KEY`. */
export async function reencrypt(): Promise<void> {
  await inject(MoreSecrets).reencrypt();
  let changed = 0;
  const unreadable: number[] = [];
  for await (const { id, totp_secret } of CredentialRow.iterate({ filter: { totp_secret: { not: null } } })) {
    try {
      const fresh = inject(Encrypter).reencrypt(totp_secret ?? '', secretPurpose(id));
      if (fresh !== totp_secret) changed += await CredentialRow.updateMany({ id, totp_secret }, { totp_secret: fresh });
    } catch (error) {
      if (codeOf(error) !== 'decryption_failed') throw error;
      unreadable.push(id);
    }
  }
  inject(Logger).info(`Second factors that were moved to the current CRYPT_KEY: ${changed}.`);
  if (unreadable.length === 0) return;
  const message = `No key opens the second factor of ${unreadable.length} users, such as ${unreadable[0]}. Add the old key to PREVIOUS_CRYPT_KEYS.`;
  throw new KeelsonError('decryption_failed', message);
}
