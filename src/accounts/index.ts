export { ADMINISTRATOR } from './access/administrators.ts';
export { type Group, Groups } from './access/groups.ts';
export { type Permission, Permissions } from './access/permissions.ts';
export { accounts } from './accounts-module.ts';
export { Administration } from './administration/administration.ts';
export {
  addressesOf,
  allKeys,
  allSessions,
  memberCounts,
  membersOf,
  ownRightCounts,
} from './administration/directory.ts';
export { openInvitations, sendInvitation, withdrawInvitation } from './administration/invitations.ts';
export { whileStillAllowed } from './administration/still-allowed.ts';
export { Captcha } from './captcha/captcha.ts';
export { obstacleToLinks } from './mail/site-url.ts';
export { MoreSecrets } from './more-secrets.ts';
export { AccountLinks, defineLinks } from './pages/account-links.tsx';
export { siteLayout } from './pages/site-layout.tsx';
export { PATHS as ACCOUNT_PATHS } from './paths.ts';
export { fieldFault, found, refusal } from './refusals.ts';
export { AuditTrail, SecurityEvent } from './security/audit-trail.ts';
export { Blacklist, type BlacklistEntry } from './security/blacklist.ts';
export { AccountAuthenticator, areUsersOurs } from './sessions/account-authenticator.ts';
export { type ApiKey, ApiKeys, type NewApiKey } from './sessions/api-keys.ts';
export { deviceOf } from './sessions/device.ts';
export { type Session, Sessions } from './sessions/sessions.ts';
export { digestOf, isToken, newToken } from './tokens.ts';
export { Account } from './users/account.ts';
export { admittingLinks } from './users/registration.ts';
export type { UserDetails } from './users/user-details.ts';
export { type NewUser, type UserChanges, Users } from './users/users.ts';
