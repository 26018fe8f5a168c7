import { randomFillSync } from 'node:crypto';
import { KeelsonError } from '../kernel/index.ts';

/** More sources by directive, such as `{ 'img-src': ['https://images.example.com'] }`. */
export type ContentPolicy = Readonly<
  Partial<Record<`${string}-src` | 'form-action' | 'frame-ancestors', readonly string[]>>
>;

const SELF = "'self'";
const NONE = "'none'";
const PLACEHOLDER = '{nonce}';

const SHARED = {
  'default-src': [SELF],
  'img-src': [SELF, 'data:'],
  'style-src-attr': ["'unsafe-inline'"],
  'object-src': [NONE],
  'base-uri': [NONE],
  'form-action': [SELF],
  'frame-ancestors': [NONE],
};

/** Only a script with the nonce runs, and what that loads. So does none that came in with raw HTML, even from this site. */
const STRICT: Record<string, readonly string[]> = {
  ...SHARED,
  'script-src': [`'nonce-${PLACEHOLDER}'`, "'strict-dynamic'"],
  'style-src': [SELF, `'nonce-${PLACEHOLDER}'`],
  'worker-src': [SELF],
};

const written = (directives: Record<string, readonly string[]>): string =>
  Object.entries(directives)
    .map(([name, sources]) => `${name} ${sources.join(' ')}`)
    .join('; ');

const USUAL = written(STRICT).split(PLACEHOLDER);

/** For the files in `public/`, which may be pages or workers, and cannot have a nonce. */
export const FILE_POLICY = written(SHARED);

const NONCE_BYTES = 16;
// Asking for random bytes costs the same for one nonce as for hundreds.
const random = Buffer.alloc(256 * NONCE_BYTES);
let used = random.length;

export function newNonce(): string {
  if (used === random.length) {
    randomFillSync(random);
    used = 0;
  }
  used += NONCE_BYTES;
  return random.toString('base64url', used - NONCE_BYTES, used);
}

/** The content security policy of a page. */
export function pagePolicy(nonce: string, additions: readonly ContentPolicy[] = []): string {
  if (additions.length === 0) return USUAL.join(nonce);
  const directives = { ...STRICT };
  for (const [name, sources = []] of additions.flatMap((policy) => Object.entries(policy))) {
    const isList =
      Array.isArray(sources) && sources.every((source) => /^[!-~]+$/.test(source) && !/[;,{]/.test(source));
    if (!isList || !/^(?:[a-z]+-src|form-action|frame-ancestors)$/.test(name)) {
      const message = `A policy lists sources by directive, as in { 'img-src': ['https://example.com'] }. Check "${name}".`;
      throw new KeelsonError('declaration_invalid', message);
    }
    const all = [...new Set([...(directives[name] ?? [SELF]), ...sources])];
    // With a nonce beside it, 'unsafe-inline' would be ignored.
    const isVoid = (source: string): boolean =>
      (source === NONE && all.length > 1) ||
      (name === 'style-src' && all.includes("'unsafe-inline'") && source.includes(PLACEHOLDER));
    directives[name] = all.filter((source) => !isVoid(source));
  }
  return written(directives).replaceAll(PLACEHOLDER, nonce);
}
