import { z } from 'zod';
import { ConfigService } from '../../config/index.ts';
import { Signer } from '../../crypto/index.ts';
import { type HttpResponse, ResponseEmitter } from '../../http/index.ts';
import { inject } from '../../kernel/index.ts';
import { readCookie, requestOf, type Visit, writeCookie } from '../sessions/visit.ts';
import { DAY } from '../time.ts';

/** Where a visitor wanted to go before they had to sign in. */
type Wish = { readonly returnTo?: unknown };

/** A mailed link cannot carry the wish, or anyone could have a path of their choice mailed to a stranger. */
const KEPT = { cookie: 'return', purpose: 'keelson.returnTo', lifetime: 2 * DAY };

/** Signed, it still fits into the 4,096 bytes of a cookie. */
const LONGEST_KEPT = 2000;

export const wishQuery = z.object({ returnTo: z.unknown().optional() });

/** Anyone can write the parameter into a link, so only a path of this site counts. */
const localOnly = ({ returnTo }: Wish): string | undefined =>
  typeof returnTo === 'string' && /^\/(?![/\\])\P{Cc}{0,2000}$/u.test(returnTo) ? returnTo : undefined;

export const onward = (wish: Wish): HttpResponse =>
  inject(ResponseEmitter).redirect(localOnly(wish) ?? inject(ConfigService).get('accounts.home_path'), 303);

export function withWish(path: string, wish: Wish): string {
  const returnTo = localOnly(wish);
  return returnTo ? `${path}?${new URLSearchParams({ returnTo })}` : path;
}

export const toStep = (path: string, wish: Wish): HttpResponse =>
  inject(ResponseEmitter).redirect(withWish(path, wish), 303);

/** Has this browser hold the wish while its user fetches a link from their mail. */
export function keepWish(visit: Visit, wish: Wish): void {
  const [path, { cookie, purpose, lifetime }] = [localOnly(wish), KEPT];
  if (path && Buffer.byteLength(path) <= LONGEST_KEPT)
    writeCookie(visit, cookie, inject(Signer).sign(path, purpose, { expiresIn: lifetime }), lifetime);
}

export function takeWish(visit: Visit): Wish {
  const returnTo = inject(Signer).verify(readCookie(requestOf(visit), KEPT.cookie), KEPT.purpose);
  if (returnTo) writeCookie(visit, KEPT.cookie, null);
  return { returnTo };
}
