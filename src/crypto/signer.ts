import { createHmac } from 'node:crypto';
import { checkOptions, isSameSecret, KeelsonError } from '../kernel/index.ts';
import { checkArguments } from './check-arguments.ts';
import { keyRing } from './key-ring.ts';

const mac = (key: Buffer, text: string, purpose: string): string =>
  createHmac('sha256', key).update(`${purpose.length} ${purpose}${text}`).digest('base64url');

/** Makes text that anyone can read and nobody can alter, with `HMAC_KEY`. What is signed for one purpose is no good for another. */
export class Signer {
  #ring: ReturnType<typeof keyRing> | undefined;

  /** The text with its signature, in characters that fit a URL or a cookie. `expiresIn` is in seconds. */
  sign(text: string, purpose: string, options: { readonly expiresIn?: number } = {}): string {
    checkArguments('sign', text, purpose);
    checkOptions('sign()', options, ['expiresIn']);
    const { expiresIn = 0 } = options;
    if ('expiresIn' in options && !(Number.isFinite(expiresIn) && expiresIn > 0))
      throw new KeelsonError('declaration_invalid', 'expiresIn of sign() is a number of seconds above 0.');
    const expiry = expiresIn ? Math.ceil(Date.now() + expiresIn * 1000).toString(36) : '';
    const head = `${Buffer.from(text).toString('base64url')}.${expiry}`;
    return `${head}.${this.signatureOf(head, purpose)}`;
  }

  /** The text that `sign` was given. Null if anything has been altered, or the time is up. */
  verify(signed: unknown, purpose: string): string | null {
    const [data = '', expiry = '', signature, rest] = typeof signed === 'string' ? signed.split('.', 4) : [];
    if (rest !== undefined || !this.matches(`${data}.${expiry}`, purpose, signature)) return null;
    return expiry && Number.parseInt(expiry, 36) <= Date.now() ? null : Buffer.from(data, 'base64url').toString();
  }

  /** @internal */
  signatureOf(text: string, purpose: string): string {
    return mac(this.#keys[0], text, purpose);
  }

  /** @internal */
  matches(text: string, purpose: string, signature: unknown): boolean {
    return this.#keys.some((key) => isSameSecret(signature, mac(key, text, purpose)));
  }

  get #keys(): ReturnType<typeof keyRing> {
    this.#ring ??= keyRing('hmac');
    return this.#ring;
  }
}
