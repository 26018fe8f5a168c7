import { checkOptions, KeelsonError } from '../kernel/index.ts';
import { HttpForbiddenException, HttpUnauthorizedException } from './failures/exceptions.ts';
import { type Caller, SYSTEM, type User } from './identity.ts';
import { onlyReads } from './request-traits.ts';

/** Who may call. Without it, anyone. */
export interface Access {
  /** Whether a user must be signed in. By default only when `groups` or `rights` name any. */
  readonly login?: boolean;
  /** The user must be in one of these. */
  readonly groups?: readonly string[];
  /** The user must have all of these. */
  readonly rights?: readonly string[];
  /** Whether a request with a session needs its CSRF token. By default yes, unless the endpoint takes only GET. */
  readonly csrf?: boolean;
  /** Whether an API key is accepted. By default yes. */
  readonly apiKey?: boolean;
  /** With false, only `call()` reaches the endpoint, and a request gets a 404. */
  readonly public?: boolean;
}

type Names = readonly [string, ...string[]];

/** Where the rules let no visitor in, there is always a user. */
export type UserUnder<Rules> = Rules extends { login: true } | { groups: Names } | { rights: Names }
  ? User
  : User | null;

export interface Rules extends Required<Access> {
  /** One of these lists must be met in full, by groups or rights. */
  readonly permissions: readonly (readonly string[])[];
  /** More groups, of which the user must also be in one. */
  readonly alsoOneOf?: readonly string[];
}

const FLAGS = ['login', 'csrf', 'apiKey', 'public'];
const LISTS = ['groups', 'rights'];

/** A declaration with its defaults. A value that is not what it should be is refused, never read as "open". */
export function rulesFor(
  owner: string,
  access: Access = {},
  methods: readonly string[],
  permissions: Rules['permissions'] = [],
): Rules {
  checkOptions(`The access of ${owner}`, access, [...FLAGS, ...LISTS]);
  for (const [name, value] of Object.entries(access)) {
    const isList = Array.isArray(value) && value.every((item) => typeof item === 'string');
    if (LISTS.includes(name) ? isList : typeof value === 'boolean') continue;
    const need = LISTS.includes(name) ? 'a list of names' : 'true or false';
    throw new KeelsonError('declaration_invalid', `access.${name} of ${owner} must be ${need}.`);
  }
  const { groups = [], rights = [], apiKey = true, public: isPublic = true } = access;
  const needsUser =
    groups.length + rights.length > 0 || (permissions.length > 0 && permissions.every((list) => list.length > 0));
  if (needsUser && access.login === false) {
    throw new KeelsonError(
      'declaration_invalid',
      `${owner} asks for groups or rights, so it needs a login. Remove login: false.`,
    );
  }
  const csrf = access.csrf ?? !methods.every(onlyReads);
  return {
    login: access.login ?? needsUser,
    groups,
    rights,
    permissions: needsUser ? permissions : [],
    csrf,
    apiKey,
    public: isPublic,
  };
}

const isInOneOf = (user: User, groups: readonly string[] = []): boolean =>
  groups.length === 0 || groups.some((group) => user.groups.includes(group));

/** Why this caller may not call, if so. */
export function refusalFor(
  { login, apiKey, groups, rights, permissions, alsoOneOf }: Rules,
  caller: Caller,
): KeelsonError | undefined {
  if (caller === SYSTEM) return undefined;
  if (!caller) return login ? new HttpUnauthorizedException() : undefined;
  if (caller.via === 'apiKey' && !apiKey) return new HttpForbiddenException(['keelson.errors.apiKey']);
  const { user } = caller;
  // What a mere login opens is all that the user owns, and no right of the key's stands for that.
  if (user.isNarrowed && login && rights.length + permissions.length === 0)
    return new HttpForbiddenException(['keelson.errors.narrowedKey']);
  const holds = (name: string): boolean => user.groups.includes(name) || user.rights.includes(name);
  const isAllowed =
    isInOneOf(user, groups) &&
    isInOneOf(user, alsoOneOf) &&
    rights.every((right) => user.rights.includes(right)) &&
    (permissions.length === 0 || permissions.some((list) => list.every(holds)));
  return isAllowed ? undefined : new HttpForbiddenException();
}

export function requireAccess(rules: Rules, caller: Caller): void {
  const refusal = refusalFor(rules, caller);
  if (refusal) throw refusal;
}
