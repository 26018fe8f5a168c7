import { isIPv6 } from 'node:net';
import type { RateLimiterAbstract, RateLimiterRes } from 'rate-limiter-flexible';
import { ConfigService } from '../config/index.ts';
import { checkOptions, inject, KeelsonError, messageOf, type RequestInfo, requirePackage } from '../kernel/index.ts';
import { Logger } from '../logging/index.ts';
import { RedisConnection } from '../redis/index.ts';
import { currentExchange } from './current-caller.ts';
import type { Exchange } from './exchange.ts';
import { ClientError } from './failures/client-error.ts';
import type { User } from './identity.ts';

const LONGEST_WINDOW = 86_400;

/** How often one client may call. */
export interface RateLimit {
  /** How many may come in one window. */
  readonly requests: number;
  /** In seconds, up to a day. */
  readonly per: number;
  /** Tells clients apart. By default the user's id, or a visitor's address. */
  readonly by?: (context: { readonly request: RequestInfo; readonly user: User | null }) => string | number;
}

export function checkRateLimit(owner: string, limit: RateLimit): void {
  checkOptions(`The rateLimit of ${owner}`, limit, ['requests', 'per', 'by']);
  const { requests, per, by } = limit;
  const isSound = [requests, per].every((value) => Number.isInteger(value) && value > 0) && per <= LONGEST_WINDOW;
  if (isSound && (by === undefined || typeof by === 'function')) return;
  const message = `The rateLimit of ${owner} takes whole numbers, such as { requests: 10, per: 60 }, with "per" up to ${LONGEST_WINDOW} seconds.`;
  throw new KeelsonError('declaration_invalid', message);
}

/** One household has a whole /64 of IPv6 addresses to choose from. */
export function networkOf(ip: string): string {
  if (!isIPv6(ip) || ip.includes('.')) return ip.replace(/^::ffff:/i, '');
  const [head = [], tail = []] = ip.split('::').map((part) => (part ? part.split(':') : []));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
  return groups
    .slice(0, 4)
    .map((group) => Number.parseInt(group, 16))
    .join(':');
}

/** The refusal for a client that must wait so many milliseconds. The current answer gets its `Retry-After`. */
export function tooManyRequests(wait: number): ClientError {
  const seconds = Math.max(1, Math.ceil(wait / 1000));
  currentExchange('A rate limit')?.response.header('retry-after', seconds);
  const minutes = Math.ceil(seconds / 60);
  return new ClientError(
    'rate_limited',
    minutes > 2 ? ['keelson.errors.longRate', { minutes }] : ['keelson.errors.rate', { seconds }],
  );
}

/** Counts requests in Redis where the app has one, and otherwise, or while that is down, in this process. */
export class RateLimiter {
  readonly #hasRedis = inject(ConfigService).get('redis.url') !== null;
  /** By the connection that they use, or by this object for those in memory. */
  readonly #limiters = new WeakMap<object, Map<string, RateLimiterAbstract>>();
  #isRedisDown = false;

  /** @param name The same in every process. */
  async count(name: string, limit: RateLimit, { request }: Exchange, user: User | null): Promise<void> {
    const client = limit.by?.({ request, user }) ?? (user ? `user ${user.id}` : networkOf(request.ip));
    const key = `${name} ${String(client).slice(0, 250)}`;
    const { consumedPoints, msBeforeNext } =
      (await this.#countInRedis(key, limit)) ?? (await this.#limiter(limit).penalty(key));
    if (consumedPoints <= limit.requests) return;
    throw tooManyRequests(msBeforeNext);
  }

  async #countInRedis(key: string, limit: RateLimit): Promise<RateLimiterRes | undefined> {
    if (!this.#hasRedis) return undefined;
    const connection = inject(RedisConnection);
    try {
      const result = await connection.use((redis) => this.#limiter(limit, redis, connection.prefix).penalty(key));
      this.#isRedisDown = false;
      return result;
    } catch (error) {
      if (!this.#isRedisDown)
        inject(Logger).warning(`Each process counts rate limits by itself for now. ${messageOf(error)}`);
      this.#isRedisDown = true;
      return undefined;
    }
  }

  #limiter({ requests: points, per: duration }: RateLimit, storeClient?: object, prefix = ''): RateLimiterAbstract {
    const limiters = this.#limiters.get(storeClient ?? this) ?? new Map<string, RateLimiterAbstract>();
    const keyPrefix = `${prefix}rate:${points}/${duration}`;
    const Limiter = (): (new (options: object) => RateLimiterAbstract) =>
      requirePackage(`rate-limiter-flexible/lib/RateLimiter${storeClient ? 'Redis' : 'Memory'}`);
    const limiter = limiters.get(keyPrefix) ?? new (Limiter())({ points, duration, keyPrefix, storeClient });
    this.#limiters.set(storeClient ?? this, limiters.set(keyPrefix, limiter));
    return limiter;
  }
}
