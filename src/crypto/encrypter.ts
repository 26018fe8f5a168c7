import { createCipheriv, createDecipheriv, createHmac, randomBytes } from 'node:crypto';
import { KeelsonError } from '../kernel/index.ts';
import { checkArguments } from './check-arguments.ts';
import { keyRing } from './key-ring.ts';

// Stored values have this form: `1.`, then salt, tag and cipher text in base64url.
const PREFIX = '1.';
const [SALT, TAG] = [24, 16];
/** Each value has a key of its own, made from its salt, so no number of values wears `CRYPT_KEY` out. */
const IV = Buffer.alloc(12);

const keyFor = (master: Buffer, salt: Buffer, purpose: string): Buffer =>
  createHmac('sha256', master).update(salt).update(purpose).digest();

function open(master: Buffer, sealed: unknown, purpose: string): string | undefined {
  const bytes = Buffer.from(typeof sealed === 'string' ? sealed.slice(PREFIX.length) : '', 'base64url');
  if (bytes.length < SALT + TAG || PREFIX + bytes.toString('base64url') !== sealed) return undefined;
  const decipher = createDecipheriv('aes-256-gcm', keyFor(master, bytes.subarray(0, SALT), purpose), IV);
  decipher.setAuthTag(bytes.subarray(SALT, SALT + TAG));
  try {
    return Buffer.concat([decipher.update(bytes.subarray(SALT + TAG)), decipher.final()]).toString();
  } catch {
    return undefined;
  }
}

/** Makes text that nobody can read or alter without `CRYPT_KEY`. What is encrypted for one purpose does not open for another. */
export class Encrypter {
  #ring: ReturnType<typeof keyRing> | undefined;

  /** The result differs each time, and fits a URL, a cookie or a text column. */
  encrypt(text: string, purpose: string): string {
    checkArguments('encrypt', text, purpose);
    const salt = randomBytes(SALT);
    const cipher = createCipheriv('aes-256-gcm', keyFor(this.#keys[0], salt, purpose), IV);
    const body = Buffer.concat([cipher.update(text), cipher.final()]);
    return PREFIX + Buffer.concat([salt, cipher.getAuthTag(), body]).toString('base64url');
  }

  /** The text that `encrypt` was given. Throws `decryption_failed` if no key opens it. */
  decrypt(sealed: string, purpose: string): string {
    for (const key of this.#keys) {
      const text = open(key, sealed, purpose);
      if (text !== undefined) return text;
    }
    const message = `A value for "${purpose}" cannot be decrypted. It is altered, or its key is neither CRYPT_KEY nor in PREVIOUS_CRYPT_KEYS.`;
    throw new KeelsonError('decryption_failed', message);
  }

  /** The same text under the current key. A value that is under it already comes back unchanged. */
  reencrypt(sealed: string, purpose: string): string {
    const isCurrent = open(this.#keys[0], sealed, purpose) !== undefined;
    return isCurrent ? sealed : this.encrypt(this.decrypt(sealed, purpose), purpose);
  }

  get #keys(): ReturnType<typeof keyRing> {
    this.#ring ??= keyRing('crypt');
    return this.#ring;
  }
}
