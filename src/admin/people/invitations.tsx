import { z } from 'zod';
import {
  admittingLinks,
  Groups,
  obstacleToLinks,
  openInvitations,
  sendInvitation,
  withdrawInvitation,
} from '../../accounts/index.ts';
import { L } from '../../i18n/index.ts';
import { inject } from '../../kernel/index.ts';
import { Field } from '../../pages/index.ts';
import { cursor, rowId } from '../parts/filters.tsx';
import { Action, Editor } from '../parts/forms.tsx';
import { ICONS } from '../parts/icons.tsx';
import { CursorPager, Empty, PER_PAGE, Table } from '../parts/lists.tsx';
import { Badges, Notice, Time } from '../parts/values.tsx';
import { adminScreen } from '../screen.ts';
import { SECTIONS } from '../shell/menu.ts';
import { administering, names } from './administering.ts';

export const invitations = adminScreen({
  path: '/admin/invitations',
  right: 'admin.invitations',
  title: 'keelson.adminInvitations.title',
  description: 'keelson.adminInvitations.about',
  menu: SECTIONS.people,
  icon: ICONS.mail,
  query: z.object({ cursor }),
  forms: {
    invite: {
      input: z.object({ email: z.string().max(320), groups: names }),
      async submit(context) {
        const { email } = await administering(context, () => sendInvitation(context.user, context.input));
        context.addMessage('success', L('keelson.accountPages.linkSent', { email }));
      },
    },
    revoke: {
      input: z.object({ id: rowId }),
      async submit(context) {
        await administering(context, () => withdrawInvitation(context.user, context.input.id));
        context.addMessage('success', L('keelson.accountPages.revoked'));
      },
    },
  },
  async render({ query, mayChange }) {
    const [page, groups] = [await openInvitations({ ...query, perPage: PER_PAGE }), await inject(Groups).list()];
    const obstacle =
      admittingLinks().length === 0 ? L('keelson.accounts.invitationsClosed') : obstacleToLinks()?.message;
    return (
      <>
        {obstacle && <Notice>{obstacle}</Notice>}
        {!obstacle && mayChange && (
          <Editor form="invite" submit={L('keelson.adminInvitations.invite')} class="wide">
            <Field name="email" type="email" label={L('keelson.accountPages.email')} autocomplete="off" />
            <div class="admin-choices">
              <Field name="groups" label={L('keelson.adminGroups.title')} options={groups.map(({ name }) => name)} />
            </div>
          </Editor>
        )}
        <Table
          label={L('keelson.adminInvitations.title')}
          class="stacks"
          items={page.items}
          empty={<Empty icon={ICONS.mail}>{L('keelson.adminInvitations.none')}</Empty>}
          columns={[
            { label: L('keelson.accountPages.email'), class: 'wide', cell: ({ email }) => email },
            { label: L('keelson.adminGroups.title'), class: 'wrap', cell: ({ groups }) => <Badges names={groups} /> },
            { label: L('keelson.admin.expires'), class: 'labelled', cell: ({ expiresAt }) => <Time at={expiresAt} /> },
            { cell: ({ id }) => <Action form="revoke" values={{ id }} label={L('keelson.accountPages.revoke')} /> },
          ]}
        />
        <CursorPager {...page} />
      </>
    );
  },
});
