/** Where the ready pages are. Links in mail lead to three of them, so these stay as they are. */
export const PATHS = {
  login: '/login',
  code: '/login/code',
  logout: '/logout',
  register: '/register',
  complete: '/register/complete',
  forgot: '/forgot-password',
  reset: '/reset-password',
  profile: '/account',
  confirmEmail: '/account/confirm-email',
  password: '/account/password',
  twoFactor: '/account/two-factor',
  sessions: '/account/sessions',
  keys: '/account/keys',
  delete: '/account/delete',
} as const;
