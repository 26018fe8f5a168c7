import { checkPath, type Route } from '../http/index.ts';
import { AppFolder, inject, KeelsonError } from '../kernel/index.ts';
import { Document } from './document.ts';
import { Page } from './page.ts';
import { ServedPage } from './serve-page.ts';

/** An exported document, with its views ready for requests. */
export class ServedDocument {
  readonly name: string;
  readonly #views: ReadonlyMap<string, { readonly view: string; readonly page: ServedPage }>;
  readonly #bare: ServedPage;

  constructor(name: string, document: Document) {
    const { chain, views } = document;
    this.name = name;
    this.#views = new Map(
      [...views].map(([key, { name: view, page }]) => [
        key,
        { view, page: new ServedPage(page, `${name} ${key}`, chain) },
      ]),
    );
    this.#bare = new ServedPage(new Page({ render: () => null }), name, chain);
  }

  /** What shows a view, and its name as the document spells it. A document without views takes any name. */
  find(view: string | null): { readonly view: string | null; readonly page: ServedPage } | undefined {
    const found =
      this.#views.get(view?.toLowerCase() ?? 'index') ??
      (view === null || this.#views.size === 0 ? { view, page: this.#bare } : undefined);
    return found?.page.isPublic ? found : undefined;
  }
}

interface Pages {
  readonly routes: readonly Route[];
  readonly documents: readonly ServedDocument[];
}

function routeOf(path: string, source: string, page: ServedPage, view: string | null): Route {
  checkPath(source, path);
  const { methods, rules } = page;
  return { methods, path, source, rules, kind: 'page', handle: (exchange) => page.answer(exchange, view) };
}

function viewRoutes(served: ServedDocument, { path, views }: Document, source: string): Route[] {
  if (path === undefined) return [];
  const names = [null, ...[...views.values()].map(({ name }) => name).filter((name) => name.toLowerCase() !== 'index')];
  return names.flatMap((name) => {
    const found = served.find(name);
    return found
      ? routeOf(name === null ? path : `${path.replace(/\/$/, '')}/${name}`, source, found.page, found.view)
      : [];
  });
}

/** The pages and documents that the files in `pages/` export. */
export class PageFolder {
  #loading: Promise<Pages> | undefined;

  load(): Promise<Pages> {
    this.#loading ??= this.#read();
    return this.#loading;
  }

  async #read(): Promise<Pages> {
    const routes: Route[] = [];
    const documents: ServedDocument[] = [];
    const pathless = new Map<Page, string>();
    const seen = new Set<unknown>();
    for (const [file, exports] of await inject(AppFolder).importAll('pages')) {
      for (const [exported, item] of Object.entries(exports)) {
        if (seen.has(item) || !(item instanceof Page || item instanceof Document)) continue;
        seen.add(item);
        const source = (item instanceof Page && item.source) || `${file} (${exported})`;
        if (item instanceof Document) {
          const served = new ServedDocument(
            exported === 'default' ? file.replace(/^.*\/|\.\w+$/g, '') : exported,
            item,
          );
          documents.push(served);
          routes.push(...viewRoutes(served, item, source));
        } else if (item.options.path === undefined) {
          pathless.set(item, source);
        } else {
          const served = new ServedPage(item, item.options.path);
          if (served.isPublic) routes.push(routeOf(item.options.path, source, served, null));
        }
      }
    }
    for (const item of seen)
      if (item instanceof Document) for (const { page } of item.views.values()) pathless.delete(page);
    const [stray] = pathless.values();
    if (stray)
      throw new KeelsonError(
        'declaration_invalid',
        `${stray} needs a path such as '/notes', or a place among the views of a document.`,
      );
    return { routes, documents };
  }
}
