import { z } from 'zod';
import { AuditTrail } from '../../accounts/index.ts';
import { HttpNotFoundException } from '../../http/index.ts';
import { L } from '../../i18n/index.ts';
import { codeOf, inject } from '../../kernel/index.ts';
import { type DeadLetterQueue, QueueService } from '../../queue/index.ts';
import { pageNumber } from '../parts/filters.tsx';
import { Action } from '../parts/forms.tsx';
import { ICONS } from '../parts/icons.tsx';
import { Empty, NumberedPager, PER_PAGE, Table } from '../parts/lists.tsx';
import { Badge, Count, Expandable, Time } from '../parts/values.tsx';
import { adminScreen } from '../screen.ts';
import { SECTIONS } from '../shell/menu.ts';
import { queueCounts } from './queue-counts.ts';

const QUEUES = { path: '/admin/queues', right: 'admin.queues' };

export const queues = adminScreen({
  ...QUEUES,
  title: 'keelson.adminQueues.title',
  description: 'keelson.adminQueues.about',
  menu: SECTIONS.system,
  icon: ICONS.stack,
  render: async () => (
    <Table
      label={L('keelson.adminQueues.title')}
      class="stacks"
      items={await queueCounts()}
      columns={[
        {
          label: L('keelson.adminQueues.one'),
          class: 'wide',
          cell: ({ name }) => <a href={`${QUEUES.path}/${encodeURIComponent(name)}`}>{name}</a>,
        },
        {
          label: L('keelson.adminQueues.ready'),
          class: 'number labelled',
          cell: ({ ready }) => <Count value={ready} />,
        },
        {
          label: L('keelson.adminQueues.delayed'),
          class: 'number labelled',
          cell: ({ delayed }) => <Count value={delayed} />,
        },
        {
          label: L('keelson.admin.running'),
          class: 'number labelled',
          cell: ({ running }) => <Count value={running} />,
        },
        {
          label: L('keelson.admin.failed'),
          class: 'number labelled',
          cell: ({ failed }) =>
            failed > 0 ? (
              <Badge tone="alert">
                <Count value={failed} />
              </Badge>
            ) : (
              <Count value={0} />
            ),
        },
      ]}
    />
  ),
});

/** Undefined for a queue of the app's own, which keeps none. */
function deadLettersOf(name: string): DeadLetterQueue | undefined {
  try {
    return inject(QueueService).getFailed(name);
  } catch (error) {
    if (codeOf(error) === 'queue_invalid') return undefined;
    throw error;
  }
}

/** Without an id, all. */
const which = z.object({ id: z.uuid().optional() });

export const failedJobs = adminScreen({
  path: `${QUEUES.path}/:name`,
  right: QUEUES.right,
  params: z.object({ name: z.string() }),
  query: z.object({ page: pageNumber }),
  async load({ params }) {
    // Asking for any other name would make a queue of it, and keep that.
    if (!(await inject(QueueService).findQueueNames()).includes(params.name)) throw new HttpNotFoundException();
    const failed = deadLettersOf(params.name);
    return { failed, total: (await failed?.count()) ?? 0 };
  },
  title: ({ params }) => L('keelson.adminQueues.failedIn', params),
  forms: {
    retry: {
      input: which,
      async submit({ input: { id }, data, params, addMessage }) {
        const count = (await data.failed?.retry(id ? [id] : undefined)) ?? 0;
        await inject(AuditTrail).record('job.retried', null, { queue: params.name, count, ...(id && { id }) });
        addMessage('success', L('keelson.adminQueues.retried', { count }));
      },
    },
    remove: {
      input: which,
      async submit({ input: { id }, data: { failed, total }, params, addMessage }) {
        const count = (await (id ? failed?.remove([id]) : failed?.clear().then(() => total))) ?? 0;
        await inject(AuditTrail).record('job.deleted', null, { queue: params.name, count, ...(id && { id }) });
        addMessage('success', L('keelson.admin.deleted'));
      },
    },
  },
  actions: ({ data: { total } }) =>
    total > 1 && (
      <>
        <Action
          form="retry"
          label={L('keelson.adminQueues.retryAll')}
          confirm={L('keelson.adminQueues.askRetry', { total })}
        />
        <Action
          form="remove"
          tone="danger"
          label={L('keelson.adminQueues.removeAll')}
          confirm={L('keelson.adminQueues.askRemoveAll', { total })}
        />
      </>
    ),
  // Payloads stay out: a mail may hold a link that signs its reader in.
  render: async ({ data: { failed, total }, query: { page } }) => (
    <>
      <Table
        label={L('keelson.adminQueues.failedJobs')}
        class="lines stacks"
        items={(await failed?.list({ limit: PER_PAGE, offset: (page - 1) * PER_PAGE })) ?? []}
        empty={<Empty icon={ICONS.check}>{L('keelson.adminQueues.noneFailed')}</Empty>}
        columns={[
          { label: L('keelson.adminQueues.job'), cell: ({ name }) => <strong>{name}</strong> },
          {
            label: L('keelson.admin.error'),
            class: 'wide',
            cell: ({ id, error }) => (
              <Expandable summary={error.split('\n')[0]}>
                <pre>{`${id}\n${error}`}</pre>
              </Expandable>
            ),
          },
          { label: L('keelson.adminQueues.attempts'), class: 'number minor', cell: ({ attempts }) => attempts },
          { label: L('keelson.admin.failed'), cell: ({ failedAt }) => <Time at={failedAt} /> },
          {
            cell: ({ id }) => (
              <>
                <Action form="retry" values={{ id }} label={L('keelson.adminQueues.retry')} />
                <Action
                  form="remove"
                  values={{ id }}
                  tone="danger"
                  label={L('keelson.admin.delete')}
                  confirm={L('keelson.adminQueues.askRemove')}
                />
              </>
            ),
          },
        ]}
      />
      <NumberedPager page={page} total={total} />
    </>
  ),
});
