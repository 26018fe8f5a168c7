import { ConfigService } from '../../config/index.ts';
import { OWN_FILES, type User } from '../../http/index.ts';
import { L } from '../../i18n/index.ts';
import { inject } from '../../kernel/index.ts';
import { type Document, document, Form, Head } from '../../pages/index.ts';
import { PATHS } from '../paths.ts';
import { siteLayout } from './site-layout.tsx';

export interface Layouts {
  /** A narrow card, for the steps on the way in. */
  readonly gate: Document;
  /** The tabs of a signed-in user's account. */
  readonly settings: Document<User>;
}

const Styles = () => inject(ConfigService).get('pages.stylesheet') && <Head styles={[`${OWN_FILES}accounts.css`]} />;

const TABS = [
  [PATHS.profile, 'keelson.accountPages.profile'],
  [PATHS.password, 'keelson.accountPages.password'],
  [PATHS.twoFactor, 'keelson.accountPages.twoFactor'],
  [PATHS.sessions, 'keelson.accountPages.sessions'],
  [PATHS.keys, 'keelson.accountPages.keys'],
] as const;

export function layouts(): Layouts {
  const site = siteLayout();
  return {
    gate: document({
      document: site,
      body: ({ children }) => (
        <div class="card account-gate">
          <Styles />
          {children}
        </div>
      ),
    }),
    settings: document({
      document: site,
      access: { login: true, apiKey: false },
      body: ({ children, request }) => (
        <div class="account">
          <Styles />
          <div class="account-menu">
            <nav aria-label={L('keelson.accountPages.settings')}>
              {TABS.map(([path, key]) => (
                <a href={path} aria-current={request.url.split('?')[0] === path ? 'page' : undefined}>
                  {L(key)}
                </a>
              ))}
            </nav>
            <Form action={PATHS.logout} id="sign-out">
              <button type="submit" class="secondary">
                {L('keelson.accountPages.signOut')}
              </button>
            </Form>
          </div>
          <div>{children}</div>
        </div>
      ),
    }),
  };
}
