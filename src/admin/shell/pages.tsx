import { HttpForbiddenException, HttpResponse, RedirectException, type User } from '../../http/index.ts';
import { L } from '../../i18n/index.ts';
import { inject, isFromModule } from '../../kernel/index.ts';
import { type Page, type PageContext, type PageOptions, page } from '../../pages/index.ts';
import { type AdminContext, type AdminScreen, type AdminScreenOptions, changeRightOf, HOME } from '../screen.ts';
import { AdminFolder } from './admin-folder.ts';
import { audited } from './audited.ts';
import { Frame } from './frame.tsx';
import { menuFor } from './menu.ts';

type FormOf<Options extends { form?: unknown }> = NonNullable<Options['form']>;

function contextIn<Context extends PageContext>(screen: AdminScreen, context: Context): Context & AdminContext {
  const user = context.user as User;
  return { ...context, user, mayChange: screen.takesChangesFrom(user) };
}

function guarded(screen: AdminScreen, name: string, form: FormOf<AdminScreenOptions>): FormOf<PageOptions> {
  const { right, transaction = true } = screen.options;
  return {
    ...form,
    submit(given) {
      const context = contextIn(screen, given);
      if (!context.mayChange)
        throw new HttpForbiddenException(L('keelson.admin.needsRight', { right: changeRightOf(right) }));
      const { request, input } = context;
      return audited({ type: `${right}.${name}`, request, input, transaction }, () => form.submit(context));
    },
  };
}

function pageFor(screen: AdminScreen, all: readonly AdminScreen[]): Page {
  const { path, params, query, load, form, forms = {}, title, actions, render } = screen.options;
  const options: PageOptions = {
    path,
    ...{ params, query },
    access: { login: true, apiKey: false },
    load(visit) {
      const user = visit.user as User;
      if (screen.isOpenTo(user)) return load?.({ ...visit, user });
      const [first] = menuFor(user, all);
      throw first ? new RedirectException(first.path) : new HttpForbiddenException();
    },
    ...(form && { form: guarded(screen, 'submit', form) }),
    forms: Object.fromEntries(Object.entries(forms).map(([name, one]) => [name, guarded(screen, name, one)])),
    async render(given) {
      const context = contextIn(screen, given);
      const children = await render(context);
      if (children instanceof HttpResponse) return children;
      return (
        <Frame
          screen={screen}
          context={context}
          menu={menuFor(context.user, all)}
          title={typeof title === 'function' ? await title(context) : L(title)}
          actions={await actions?.(context)}
        >
          {children}
        </Frame>
      );
    },
  };
  const made = page(options as never);
  // The first page is the way in for all, and leads those who may not see it to one that they may.
  return path === HOME ? made : Object.assign(made, { rules: screen.rules });
}

/** A page for each screen. */
export async function dashboardPages(): Promise<Record<string, Page>> {
  const found = (await inject(AdminFolder).load()).screens;
  const screens = found.map(({ item }) => item);
  return Object.fromEntries(
    found.map(({ item, file, name }) => [
      item.options.path,
      Object.assign(pageFor(item, screens), !isFromModule(file) && { source: `${file} (${name})` }),
    ]),
  );
}
