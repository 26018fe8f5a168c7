import { z } from 'zod';
import { AuditTrail, found } from '../../accounts/index.ts';
import { formatNumber, L } from '../../i18n/index.ts';
import { type ErrorReport, inject } from '../../kernel/index.ts';
import type { Submission } from '../../pages/index.ts';
import { cursor } from '../parts/filters.tsx';
import { Action } from '../parts/forms.tsx';
import { ICONS } from '../parts/icons.tsx';
import { CursorPager, Empty, PER_PAGE, Table } from '../parts/lists.tsx';
import { Count, Facts, Time } from '../parts/values.tsx';
import { ErrorStore } from '../records/error-store.ts';
import { ErrorRow } from '../records/tables.ts';
import { adminScreen, holds } from '../screen.ts';
import { SECTIONS } from '../shell/menu.ts';
import { LOGS, RequestLink } from './logs.tsx';

const ERRORS = { path: '/admin/errors', right: 'admin.errors' };
const which = z.object({ id: z.string().regex(/^[\da-f]{32}$/) });

const reportOf = (row: ErrorRow): Omit<ErrorReport, 'time'> => JSON.parse(row.report);

function placeOf(row: ErrorRow): string | undefined {
  const { request, work } = reportOf(row);
  return request ? `${request.method} ${request.url}` : work && `${work.kind} ${work.name}`;
}

const resolve = {
  input: which,
  async submit({ input, addMessage, redirect }: Submission<{ id: string }>) {
    const row = await ErrorRow.getObjectById(input.id);
    await row?.delete();
    if (row)
      await inject(AuditTrail).record('error.resolved', null, {
        name: row.name,
        message: row.message,
        count: row.count,
      });
    addMessage('success', L('keelson.adminErrors.resolved'));
    return redirect(ERRORS.path);
  },
};

const Resolve = ({ id }: { id: string }) => (
  <Action form="resolve" values={{ id }} label={L('keelson.adminErrors.resolve')} />
);

export const errors = adminScreen({
  ...ERRORS,
  title: 'keelson.adminErrors.title',
  description: 'keelson.adminErrors.about',
  menu: SECTIONS.records,
  icon: ICONS.alert,
  query: z.object({ cursor }),
  load: () => inject(ErrorStore).flush(),
  forms: { resolve },
  async render({ query }) {
    const page = await ErrorRow.paginateByCursor({ ...query, order: { last_at: 'desc' }, perPage: PER_PAGE });
    return (
      <>
        <Table
          label={L('keelson.adminErrors.title')}
          class="stacks"
          items={page.items}
          empty={<Empty icon={ICONS.check}>{L('keelson.adminErrors.none')}</Empty>}
          columns={[
            {
              label: L('keelson.admin.error'),
              class: 'wide',
              cell: (row) => (
                <>
                  <a href={`${ERRORS.path}/${row.id}`}>
                    {row.name}: {row.message.slice(0, 200)}
                  </a>
                  <small>{placeOf(row)?.slice(0, 200)}</small>
                </>
              ),
            },
            {
              label: L('keelson.adminErrors.count'),
              class: 'number',
              cell: ({ count }) => (
                <>
                  <Count value={count} />×
                </>
              ),
            },
            { label: L('keelson.adminErrors.last'), cell: ({ last_at }) => <Time at={last_at} /> },
            { cell: ({ id }) => <Resolve id={id} /> },
          ]}
        />
        <CursorPager {...page} />
      </>
    );
  },
});

export const error = adminScreen({
  path: `${ERRORS.path}/:id`,
  right: ERRORS.right,
  params: which,
  async load({ params }) {
    const row = found(await ErrorRow.getObjectById(params.id));
    return row;
  },
  title: ({ data }) => data.name || L('keelson.admin.error'),
  forms: { resolve },
  actions: ({ data }) => <Resolve id={data.id} />,
  render({ data, user }) {
    const { message, code, stack, request } = reportOf(data);
    return (
      <div class="card">
        <p class="admin-lead">{message}</p>
        <Facts
          facts={[
            [L('keelson.adminErrors.count'), formatNumber(data.count)],
            [L('keelson.adminErrors.first'), <Time at={data.first_at} seconds />],
            [L('keelson.adminErrors.last'), <Time at={data.last_at} seconds />],
            [L('keelson.adminErrors.code'), code],
            [L('keelson.adminErrors.place'), placeOf(data)],
            [
              L('keelson.admin.request'),
              request && (holds(user, LOGS.right) ? <RequestLink id={request.id} /> : request.id),
            ],
            [L('keelson.admin.address'), request?.ip],
            [L('keelson.adminErrors.client'), request?.userAgent],
          ]}
        />
        {stack && <pre>{stack}</pre>}
      </div>
    );
  },
});
