import { z } from 'zod';
import { AuditTrail, found } from '../../accounts/index.ts';
import type { JSX } from '../../html/index.ts';
import { L } from '../../i18n/index.ts';
import { inject } from '../../kernel/index.ts';
import { Field } from '../../pages/index.ts';
import { type StoredRoute, StoredRoutes } from '../../routes/index.ts';
import { rowId } from '../parts/filters.tsx';
import { Action, Editor } from '../parts/forms.tsx';
import { requireAsSeen, Seen, seen } from '../parts/seen.tsx';
import { adminScreen } from '../screen.ts';

export const ROUTES = { path: '/admin/routes', right: 'admin.routes' };

export const ACTION_LABELS: Record<StoredRoute['action'], string> = {
  redirect_temporary: 'keelson.adminRoutes.temporary',
  redirect_permanently: 'keelson.adminRoutes.permanent',
  static: 'keelson.adminRoutes.file',
  dynamic: 'keelson.adminRoutes.document',
};

export const place = z.int().min(1).max(1_000_000);

const fields = z.object({
  pattern: z.string(),
  action: z.enum(Object.keys(ACTION_LABELS) as StoredRoute['action'][]).default('redirect_temporary'),
  target: z.string(),
  extra: z.string().nullable(),
  active: z.boolean().default(true),
});

/** Puts a route at a place in the order, counted from 1. */
export async function moveRoute(id: number, to: number): Promise<void> {
  const routes = inject(StoredRoutes);
  const others = (await routes.list()).map((route) => route.id).filter((other) => other !== id);
  await routes.reorder(others.toSpliced(to - 1, 0, id));
}

const RouteFields = (): JSX.Element => (
  <>
    <div class="admin-mono">
      <Field
        name="pattern"
        label={L('keelson.adminRoutes.pattern')}
        hint={L('keelson.adminRoutes.patternHint')}
        autocomplete="off"
        spellcheck={false}
      />
    </div>
    <Field
      name="action"
      label={L('keelson.adminRoutes.action')}
      options={Object.entries(ACTION_LABELS).map(([value, label]) => ({ value, label: L(label) }))}
    />
    <div class="admin-mono">
      <Field
        name="target"
        label={L('keelson.adminRoutes.target')}
        hint={L('keelson.adminRoutes.targetHint')}
        autocomplete="off"
        spellcheck={false}
      />
      <Field name="extra" label={L('keelson.adminRoutes.view')} autocomplete="off" spellcheck={false} />
    </div>
    <Field name="active" label={L('keelson.admin.active')} />
  </>
);

export const newRoute = adminScreen({
  path: `${ROUTES.path}/new`,
  right: ROUTES.right,
  title: 'keelson.adminRoutes.new',
  menu: false,
  forms: {
    create: {
      input: fields,
      async submit({ input, addMessage, redirect }) {
        await inject(AuditTrail).record('route.created', null, { ...(await inject(StoredRoutes).create(input)) });
        addMessage('success', L('keelson.admin.saved'));
        return redirect(ROUTES.path);
      },
    },
  },
  render: () => (
    <Editor form="create" submit={L('keelson.admin.create')}>
      <RouteFields />
    </Editor>
  ),
});

export const route = adminScreen({
  path: `${ROUTES.path}/:id`,
  right: ROUTES.right,
  params: z.object({ id: rowId }),
  async load({ params }) {
    const all = await inject(StoredRoutes).list();
    const stored = found(all.find(({ id }) => id === params.id));
    return { stored, place: all.indexOf(stored) + 1 };
  },
  title: ({ data }) => data.stored.pattern,
  forms: {
    save: {
      input: fields.extend({ place, seen }),
      async submit({ input: { place, seen, ...input }, data, addMessage, redirect }) {
        const { stored } = data;
        requireAsSeen(seen, data);
        // Only these, so that a route which no longer works can still be switched off.
        const changes = Object.entries(input).filter(([name, value]) => value !== stored[name as keyof StoredRoute]);
        if (changes.length > 0) await inject(StoredRoutes).update(stored.id, Object.fromEntries(changes));
        if (place !== data.place) await moveRoute(stored.id, place);
        await inject(AuditTrail).record('route.changed', null, {
          from: { ...stored, position: data.place },
          to: { ...input, position: place },
        });
        addMessage('success', L('keelson.admin.saved'));
        return redirect(ROUTES.path);
      },
    },
    delete: {
      async submit({ data: { stored }, addMessage, redirect }) {
        await inject(StoredRoutes).delete(stored.id);
        await inject(AuditTrail).record('route.deleted', null, { ...stored });
        addMessage('success', L('keelson.admin.deleted'));
        return redirect(ROUTES.path);
      },
    },
  },
  actions: () => (
    <Action form="delete" tone="danger" label={L('keelson.admin.delete')} confirm={L('keelson.adminRoutes.ask')} />
  ),
  render: ({ data }) => (
    <Editor form="save" values={{ ...data.stored, place: data.place }}>
      <Seen stored={data} />
      <RouteFields />
      <Field name="place" label={L('keelson.adminRoutes.place')} />
    </Editor>
  ),
});
