import { ConfigService } from '../../config/index.ts';
import { Authenticator, HttpUnauthorizedException, type Identity } from '../../http/index.ts';
import { L } from '../../i18n/index.ts';
import { Container, inject, messageOf, type RequestInfo } from '../../kernel/index.ts';
import { Logger } from '../../logging/index.ts';
import { PATHS } from '../paths.ts';
import { ApiKeyRow, SessionRow } from '../rows.ts';
import { MINUTE } from '../time.ts';
import { digestOf } from '../tokens.ts';
import { KEY_PREFIX } from './api-keys.ts';
import { type Pass, PassLookup } from './pass-lookup.ts';
import { csrfTokenFor, endOf, sessionTokenOf } from './sessions.ts';

/** Knows the sessions and API keys of Keelson's accounts. Extend it to know more besides. */
export class AccountAuthenticator extends Authenticator {
  readonly #settings = inject(ConfigService).get('accounts');
  /** `/login`, unless `accounts.pages` is off. */
  override readonly loginPath: string | undefined = this.#settings.pages ? PATHS.login : undefined;
  readonly #container = inject(Container);
  readonly #sessions = new PassLookup('sys_sessions');
  readonly #keys = new PassLookup('sys_api_keys');
  /** The milliseconds for which a pass's time of use is left as it is. */
  readonly #grain = Math.min(5 * MINUTE, this.#settings.session_timeout / 10) * 1000;
  readonly #notes = new Map<string, Promise<unknown>>();

  /** Goes by a bearer token that starts with `keel_`, or else by the session cookie. */
  override authenticate(request: RequestInfo): Identity | null | Promise<Identity | null> {
    const bearer = /^bearer +(\S+)$/i.exec(String(request.headers.authorization))?.[1];
    if (bearer?.startsWith(KEY_PREFIX)) return this.#byKey(digestOf(bearer));
    const token = sessionTokenOf(request);
    return token ? this.#bySession(token) : null;
  }

  /** @internal */
  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.all(this.#notes.values());
  }

  async #byKey(hash: string): Promise<Identity> {
    const { pass, user } = (await this.#keys.find(hash)) ?? {};
    // A program whose key has run out must not go on unnoticed as a visitor.
    if (!pass || !user) throw new HttpUnauthorizedException(L('keelson.accounts.keyRefused'));
    this.#noteUse(hash, pass, (filter) => ApiKeyRow.updateMany(filter, { used_at: new Date() }));
    return { user, via: 'apiKey' };
  }

  async #bySession(token: string): Promise<Identity | null> {
    const hash = digestOf(token);
    const { pass, user } = (await this.#sessions.find(hash)) ?? {};
    if (!pass || !user) return null;
    this.#noteUse(hash, pass, (filter) =>
      SessionRow.updateMany(filter, { used_at: new Date(), expires_at: endOf(pass) }),
    );
    return { user, via: 'session', csrfToken: csrfTokenFor(token) };
  }

  /** Only ever an update, so it cannot bring back what has been ended. The request does not wait for it. */
  #noteUse(hash: string, { id, used_at }: Pass, update: (filter: { id: number }) => Promise<unknown>): void {
    if (Date.now() - Number(used_at) < this.#grain || this.#notes.has(hash)) return;
    const note = this.#container.run(() =>
      update({ id }).catch((error) =>
        inject(Logger).warning(`The use of a session or key was not noted. ${messageOf(error)}`),
      ),
    );
    this.#notes.set(hash, note);
    // Requests that have read the row before the update are still on their way.
    void note.then(() => setTimeout(() => this.#notes.delete(hash), 1000).unref());
  }
}

/** The ids of another authenticator's users would be taken for those of accounts. */
export const areUsersOurs = (): boolean => inject(Authenticator) instanceof AccountAuthenticator;
