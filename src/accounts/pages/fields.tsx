import { ConfigService } from '../../config/index.ts';
import type { JSX } from '../../html/index.ts';
import { L } from '../../i18n/index.ts';
import { inject } from '../../kernel/index.ts';
import { Field } from '../../pages/index.ts';

export function Submit({ label, quiet }: { label: string; quiet?: boolean }): JSX.Element {
  return (
    <button type="submit" class={quiet ? 'secondary' : undefined}>
      {L(label)}
    </button>
  );
}

/** Tells a password manager which account a form is about. */
export const AccountHint = ({ email }: { email: string | undefined }): JSX.Element => (
  <input type="text" autocomplete="username" value={email} readonly hidden />
);

export const EmailField = ({ label = 'keelson.accountPages.email', autocomplete = 'email' }): JSX.Element => (
  <Field name="email" type="email" label={L(label)} autocomplete={autocomplete} />
);

export const CurrentPassword = (): JSX.Element => (
  <Field name="password" label={L('keelson.accountPages.currentPassword')} autocomplete="current-password" />
);

export function NewPassword({ name = 'password' }): JSX.Element {
  const hint = L('keelson.accountPages.passwordHint', {
    least: inject(ConfigService).get('accounts.min_password_length'),
  });
  return <Field name={name} label={L('keelson.accountPages.newPassword')} hint={hint} autocomplete="new-password" />;
}

export function CodeField({ takesRecovery = true, autofocus = false }): JSX.Element {
  return (
    <Field
      name="code"
      value=""
      label={L('keelson.accountPages.code')}
      hint={takesRecovery && L('keelson.accountPages.codeHint')}
      autocomplete="one-time-code"
      autocapitalize="off"
      spellcheck={false}
      inputmode={takesRecovery ? undefined : 'numeric'}
      autofocus={autofocus}
    />
  );
}

export const NameFields = (): JSX.Element => (
  <>
    <Field name="displayName" label={L('keelson.accountPages.displayName')} autocomplete="name" />
    <Field
      name="username"
      label={L('keelson.accountPages.username')}
      hint={L('keelson.accountPages.usernameHint')}
      autocomplete="off"
      autocapitalize="off"
      spellcheck={false}
    />
  </>
);

/** In place of a form whose link is unknown, used or too old. */
export const DeadLink = ({ retry }: { retry: string }): JSX.Element => (
  <>
    <p>{L('keelson.accounts.linkInvalid')}</p>
    <a class="button" href={retry}>
      {L('keelson.accountPages.continue')}
    </a>
  </>
);
