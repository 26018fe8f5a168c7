import type { RequestInfo } from '../kernel/index.ts';

/** Extend this to give `User` more fields, or another type of `id`. */
// biome-ignore lint/suspicious/noEmptyInterface: apps extend it
export interface UserFields {}

interface BaseUser {
  /** Tells users apart, as for rate limits. */
  readonly id: number;
  /** The names that `access.groups` is held against. */
  readonly groups: readonly string[];
  /** The names that `access.rights` is held against. */
  readonly rights: readonly string[];
  /** Set for the users of Keelson's accounts. */
  readonly email?: string;
  /** Set for the users of Keelson's accounts; null for one without. */
  readonly username?: string | null;
  /** Set for the users of Keelson's accounts; null for one without. */
  readonly displayName?: string | null;
  /** The user's own setting, such as `de`. */
  readonly language?: string | null | undefined;
  /** Set for a `call()` that is made as `'system'`, whose id is 0. */
  readonly isSystem?: boolean;
  /** Set for an API key that has only some of its user's rights. A rule that asks for a login and for no right refuses it. */
  readonly isNarrowed?: boolean;
}

/** Who makes a request. */
export type User = Omit<BaseUser, keyof UserFields> & UserFields;

/** A user, and how the request proved to be theirs. A browser sends a session's cookie unasked, so that needs a token too. */
export type Identity =
  | { readonly user: User; readonly via: 'session'; readonly csrfToken: string }
  | { readonly user: User; readonly via: 'apiKey' };

/** Who makes a call: also the app itself, or a user in whose name it acts. */
export type Caller = Identity | { readonly user: User; readonly via: 'process' } | null;

export const SYSTEM: Caller = {
  user: Object.freeze({ id: 0, groups: [], rights: [], isSystem: true }),
  via: 'process',
};

/** Finds out who makes a request. This one knows nobody: define the class to replace it. */
export class Authenticator {
  /** Where a browser signs in, unless `pages.login_path` says otherwise. */
  declare readonly loginPath?: string | undefined;

  /** Runs at most once for a request. Null means a visitor. */
  authenticate(_request: RequestInfo): Identity | null | Promise<Identity | null> {
    return null;
  }
}
