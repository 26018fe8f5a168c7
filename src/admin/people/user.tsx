import { z } from 'zod';
import { type Administration, found, obstacleToLinks, Users } from '../../accounts/index.ts';
import { L } from '../../i18n/index.ts';
import { inject } from '../../kernel/index.ts';
import { Field, type Submission } from '../../pages/index.ts';
import { rowId } from '../parts/filters.tsx';
import { Action, Editor } from '../parts/forms.tsx';
import { requireAsSeen, Seen, seen } from '../parts/seen.tsx';
import { Facts, Time } from '../parts/values.tsx';
import { type AdminContext, adminScreen, holds } from '../screen.ts';
import { administering } from './administering.ts';
import { KEYS, SESSIONS } from './passes.tsx';
import { userFields, userInput, withAllRights } from './user-fields.tsx';
import { USERS } from './user-link.tsx';
import { UserState } from './users.tsx';

/** A form that does one thing to the user. */
const doing = (
  act: keyof Pick<Administration, 'sendReset' | 'signOut' | 'removeTwoFactor' | 'deleteUser'>,
  done: string,
) => ({
  async submit(context: AdminContext<{ id: number }> & Submission<unknown>) {
    await administering(context, (may) => may[act](context.params.id));
    context.addMessage('success', L(done));
    return act === 'deleteUser' ? context.redirect(USERS.path) : undefined;
  },
});

export const user = adminScreen({
  path: `${USERS.path}/:id`,
  right: USERS.right,
  params: z.object({ id: rowId }),
  load: async ({ params }) => found(await inject(Users).get(params.id)),
  title: ({ data }) => data.displayName ?? data.email,
  forms: {
    save: {
      input: userInput.extend({ disabled: z.boolean(), seen }),
      async submit(context) {
        const [{ id }, { seen, ...input }] = [context.params, context.input];
        await administering(context, async (may) => {
          requireAsSeen(seen, await inject(Users).get(id));
          await may.updateUser(id, withAllRights(input));
        });
        context.addMessage('success', L('keelson.admin.saved'));
      },
    },
    sendReset: doing('sendReset', 'keelson.adminUsers.resetSent'),
    signOut: doing('signOut', 'keelson.adminUsers.signedOut'),
    removeTwoFactor: doing('removeTwoFactor', 'keelson.adminUsers.twoFactorRemoved'),
    delete: doing('deleteUser', 'keelson.admin.deleted'),
  },
  async render({ data, user: reader }) {
    const { id, email } = data;
    const disabled = (
      <Field name="disabled" label={L('keelson.adminUsers.disabled')} hint={L('keelson.adminUsers.disabledHint')} />
    );
    const related = [
      [SESSIONS, 'keelson.adminSessions.title'],
      [KEYS, 'keelson.adminKeys.title'],
      [{ path: '/admin/audit', right: 'admin.audit' }, 'keelson.adminAudit.title'],
    ] as const;
    return (
      <div class="admin-aside">
        <Editor form="save" values={data}>
          <Seen stored={data} />
          {await userFields(data, disabled)}
        </Editor>
        <div class="card">
          <Facts
            facts={[
              [L('keelson.admin.state'), <UserState user={data} />],
              [L('keelson.admin.created'), <Time at={data.createdAt} />],
              [L('keelson.admin.id'), id],
            ]}
          />
          <p class="admin-links">
            {related.map(
              ([{ path, right }, title]) => holds(reader, right) && <a href={`${path}?user=${id}`}>{L(title)}</a>,
            )}
          </p>
          <div class="admin-buttons">
            {!obstacleToLinks() && !data.disabled && (
              <Action form="sendReset" label={L('keelson.adminUsers.sendReset')} />
            )}
            <Action form="signOut" label={L('keelson.adminUsers.signOut')} />
            {data.twoFactor && id !== reader.id && (
              <Action
                form="removeTwoFactor"
                tone="danger"
                label={L('keelson.adminUsers.removeTwoFactor')}
                confirm={L('keelson.adminUsers.askTwoFactor', { email })}
              />
            )}
            {id !== reader.id && (
              <Action
                form="delete"
                tone="danger"
                label={L('keelson.adminUsers.delete')}
                confirm={L('keelson.adminUsers.askDelete', { email })}
              />
            )}
          </div>
        </div>
      </div>
    );
  },
});
