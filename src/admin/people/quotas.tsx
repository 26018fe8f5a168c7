import { z } from 'zod';
import { found, Users } from '../../accounts/index.ts';
import { ConfigService } from '../../config/index.ts';
import { FileQuotas, sizeText } from '../../files/index.ts';
import { formatNumber, L } from '../../i18n/index.ts';
import { inject } from '../../kernel/index.ts';
import { Field } from '../../pages/index.ts';
import { Filters, filterText, pageNumber, rowId, Search } from '../parts/filters.tsx';
import { Editor } from '../parts/forms.tsx';
import { ICONS } from '../parts/icons.tsx';
import { NumberedPager, PER_PAGE, Table } from '../parts/lists.tsx';
import { Badge, Count, Facts } from '../parts/values.tsx';
import { adminScreen } from '../screen.ts';
import { SECTIONS } from '../shell/menu.ts';

const QUOTAS = { path: '/admin/files', right: 'admin.files' };
const MEGABYTE = 1_000_000;

export const quotas = adminScreen({
  ...QUOTAS,
  title: 'keelson.adminQuotas.title',
  description: 'keelson.adminQuotas.about',
  menu: SECTIONS.people,
  icon: ICONS.folder,
  query: z.object({ search: filterText, page: pageNumber }),
  actions: () => (
    <a class="button secondary" href="/files">
      {L('keelson.adminQuotas.own')}
    </a>
  ),
  async render({ query }) {
    const [{ items, total }, totals] = [
      await inject(FileQuotas).list({ ...query, perPage: PER_PAGE }),
      await inject(FileQuotas).totals(),
    ];
    const [used, files] = [L('keelson.adminQuotas.used'), L('keelson.adminQuotas.files')];
    return (
      <>
        <Facts
          facts={[
            [used, <strong>{sizeText(totals.used)}</strong>],
            [files, <strong>{formatNumber(totals.files)}</strong>],
          ]}
        />
        <Filters submit={L('keelson.admin.find')}>
          <Search value={query.search} placeholder={L('keelson.adminUsers.searchHint')} />
        </Filters>
        <Table
          label={L('keelson.adminQuotas.title')}
          class="stacks"
          items={items}
          columns={[
            {
              label: L('keelson.admin.user'),
              class: 'wide',
              cell: ({ user }) => <a href={`${QUOTAS.path}/${user.id}`}>{user.email}</a>,
            },
            {
              label: used,
              cell: (usage) => (
                <span class="admin-progress">
                  <progress value={usage.used} max={usage.quota || 1} aria-label={used} />
                  {sizeText(usage.used)} / {sizeText(usage.quota)}
                  {usage.hasOwnQuota && <Badge tone="accent">{L('keelson.adminPermissions.stored')}</Badge>}
                </span>
              ),
            },
            { label: files, class: 'number labelled', cell: (usage) => <Count value={usage.files} /> },
          ]}
        />
        <NumberedPager page={query.page} total={total} />
      </>
    );
  },
});

export const quota = adminScreen({
  path: `${QUOTAS.path}/:id`,
  right: QUOTAS.right,
  params: z.object({ id: rowId }),
  async load({ params }) {
    const user = found(await inject(Users).get(params.id));
    return { user, ...(await inject(FileQuotas).get(user.id)) };
  },
  title: ({ data }) => data.user.email,
  forms: {
    save: {
      input: z.object({ megabytes: z.number().min(0).max(1e9).nullable() }),
      async submit({ input: { megabytes }, params, addMessage, redirect }) {
        await inject(FileQuotas).set(params.id, megabytes === null ? null : Math.round(megabytes * MEGABYTE));
        addMessage('success', L('keelson.admin.saved'));
        return redirect(QUOTAS.path);
      },
    },
  },
  render: ({ data }) => (
    <Editor form="save" values={{ megabytes: data.hasOwnQuota ? data.quota / MEGABYTE : null }}>
      <Field
        name="megabytes"
        label={L('keelson.adminQuotas.megabytes')}
        hint={L('keelson.adminQuotas.hint', {
          used: sizeText(data.used),
          usual: sizeText(inject(ConfigService).get('files.quota')),
        })}
      />
    </Editor>
  ),
});
