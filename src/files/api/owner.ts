import { isNarrowed } from '../../accounts/index.ts';
import type { EndpointContext, EndpointMiddleware } from '../../api/index.ts';
import { HttpForbiddenException, type User } from '../../http/index.ts';

/** No right stands for a user's files, so a key that has only some rights does not reach them. */
export function refuseNarrowed(user: User): void {
  if (isNarrowed(user)) throw new HttpForbiddenException();
}

const wholeUser: EndpointMiddleware<EndpointContext<unknown, User>> = ({ user }, next) => {
  refuseNarrowed(user);
  return next();
};

/** What the endpoints for a user's own files have in common. */
export const OWNER = { access: { login: true }, middleware: [wholeUser] } as const;
