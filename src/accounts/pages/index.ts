import type { Page } from '../../pages/index.ts';
import { obstacleToLinks } from '../mail/site-url.ts';
import { canRegister } from '../users/registration.ts';
import { keyPages } from './api-keys.tsx';
import { layouts } from './layouts.tsx';
import { linkPages } from './links.tsx';
import { loginPages } from './login.tsx';
import { profilePages } from './profile.tsx';
import { sessionPages } from './sessions.tsx';
import { twoFactorPages } from './two-factor.tsx';

/** Made anew for each app, since they are shown in its document. */
export function accountPages(): Record<string, Page> {
  const frames = layouts();
  const parts = [loginPages, linkPages, profilePages, twoFactorPages, sessionPages, keyPages];
  const { register, forgot, ...always }: Record<string, Page> = Object.assign({}, ...parts.map((part) => part(frames)));
  // A page that could only refuse leaves its path to the app.
  return { ...always, ...(register && canRegister() && { register }), ...(forgot && !obstacleToLinks() && { forgot }) };
}
