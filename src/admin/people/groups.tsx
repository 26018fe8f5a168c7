import { z } from 'zod';
import { ADMINISTRATOR, found, type Group, Groups, memberCounts, membersOf } from '../../accounts/index.ts';
import { ValidationError } from '../../http/index.ts';
import { L } from '../../i18n/index.ts';
import { inject } from '../../kernel/index.ts';
import { Field } from '../../pages/index.ts';
import { pageNumber } from '../parts/filters.tsx';
import { Action, Editor } from '../parts/forms.tsx';
import { ICONS } from '../parts/icons.tsx';
import { Empty, NumberedPager, PER_PAGE, Table } from '../parts/lists.tsx';
import { requireAsSeen, Seen, seen } from '../parts/seen.tsx';
import { Count, Notice } from '../parts/values.tsx';
import { adminScreen } from '../screen.ts';
import { SECTIONS } from '../shell/menu.ts';
import { administering, name, names } from './administering.ts';
import { knownRights, moreRights, RightsFields } from './known-rights.tsx';
import { userLinks } from './user-link.tsx';

export const GROUPS = { path: '/admin/groups', right: 'admin.groups' };

const description = z.string().max(255).default('');
// In the query, since a group may be called `..` or `a/b`.
const pathOf = (name: string): string => `${GROUPS.path}/edit?${new URLSearchParams({ name })}`;
const groupNamed = async (name: string): Promise<Group | undefined> =>
  (await inject(Groups).list()).find((group) => group.name === name);

export const groups = adminScreen({
  ...GROUPS,
  title: 'keelson.adminGroups.title',
  description: 'keelson.adminGroups.about',
  menu: SECTIONS.people,
  icon: ICONS.group,
  forms: {
    create: {
      input: z.object({ name, description }),
      async submit(context) {
        const { name, description } = context.input;
        await administering(context, async (may) => {
          if (await groupNamed(name)) throw new ValidationError({ name: L('keelson.accounts.usernameTaken') });
          await may.saveGroup(name, { description });
        });
        return context.redirect(pathOf(name));
      },
    },
  },
  async render({ mayChange }) {
    const members = await memberCounts();
    return (
      <div class="admin-aside">
        <Table
          label={L('keelson.adminGroups.title')}
          items={await inject(Groups).list()}
          columns={[
            {
              label: L('keelson.admin.name'),
              class: 'wide',
              cell: ({ name, description }) => (
                <>
                  <a href={pathOf(name)}>{name}</a>
                  <small>{description}</small>
                </>
              ),
            },
            {
              label: L('keelson.adminGroups.members'),
              class: 'number',
              cell: ({ name }) => <Count value={members.get(name) ?? 0} />,
            },
            {
              label: L('keelson.adminRights.title'),
              class: 'number',
              cell: ({ rights }) => <Count value={rights.length} />,
            },
          ]}
        />
        {mayChange && (
          <Editor form="create" title={L('keelson.adminGroups.new')} submit={L('keelson.admin.create')}>
            <Field name="name" label={L('keelson.admin.name')} autocomplete="off" />
            <Field name="description" label={L('keelson.admin.description')} aria-required={false} />
          </Editor>
        )}
      </div>
    );
  },
});

export const group = adminScreen({
  path: `${GROUPS.path}/edit`,
  right: GROUPS.right,
  query: z.object({ name, page: pageNumber }),
  load: async ({ query }) => found(await groupNamed(query.name)),
  title: ({ data }) => data.name,
  forms: {
    save: {
      input: z.object({ description, rights: names, moreRights, seen }),
      async submit(context) {
        const { description, rights, moreRights } = context.input;
        await administering(context, async (may) => {
          requireAsSeen(context.input.seen, await groupNamed(context.data.name));
          await may.saveGroup(context.data.name, { description, rights: [...rights, ...moreRights] });
        });
        context.addMessage('success', L('keelson.admin.saved'));
      },
    },
    delete: {
      async submit(context) {
        await administering(context, (may) => may.deleteGroup(context.data.name));
        context.addMessage('success', L('keelson.admin.deleted'));
        return context.redirect(GROUPS.path);
      },
    },
  },
  actions: ({ data: { name } }) =>
    name !== ADMINISTRATOR && (
      <Action
        form="delete"
        tone="danger"
        label={L('keelson.admin.delete')}
        confirm={L('keelson.adminGroups.ask', { name })}
      />
    ),
  async render({ data, query, user }) {
    const members = await membersOf(data.name, query.page, PER_PAGE);
    const linkTo = await userLinks(
      user,
      members.map(({ id }) => id),
    );
    return (
      <div class="admin-aside">
        <Editor form="save" values={data} class="wide">
          <Seen stored={data} />
          <Field name="description" label={L('keelson.admin.description')} aria-required={false} />
          {data.name === ADMINISTRATOR && <Notice>{L('keelson.adminGroups.administrators')}</Notice>}
          <RightsFields name="rights" label={L('keelson.adminRights.title')} known={(await knownRights()).keys()} />
        </Editor>
        <div>
          <Table
            label={L('keelson.adminGroups.members')}
            items={members}
            empty={<Empty icon={ICONS.group}>{L('keelson.adminGroups.noMembers')}</Empty>}
            columns={[{ label: L('keelson.adminGroups.members'), class: 'wide', cell: ({ id }) => linkTo(id) }]}
          />
          <NumberedPager page={query.page} total={(await memberCounts()).get(data.name) ?? 0} />
        </div>
      </div>
    );
  },
});
