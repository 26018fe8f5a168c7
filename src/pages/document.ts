import type { Children } from '../html/index.ts';
import {
  type Access,
  checkPath,
  type HttpResponse,
  type Rules,
  rulesFor,
  type User,
  type UserUnder,
} from '../http/index.ts';
import { checkOptions, isPlainObject, KeelsonError } from '../kernel/index.ts';
import { Page, type PageContext, type PageOptions } from './page.ts';
import { type Frame, type FrameContext, showInside } from './show-page.ts';

type View<Who> =
  Page | ((context: PageContext<undefined, undefined, Who, undefined>) => ReturnType<PageOptions['render']>);

/** What `document()` takes. */
export interface DocumentOptions<
  Allowed extends Access = Access,
  Outer extends User | null = User | null,
  Who = UserUnder<Allowed> & Outer,
> {
  /** What goes in `<body>`, around the `children` of a page or view. */
  readonly body: (context: NoInfer<FrameContext<Who>>) => Children | Promise<Children>;
  /** The title of what has none, as text or the key of one; or a function that makes the whole title from that of its page. */
  readonly title?: string | ((title: string | undefined) => string);
  /** Applies to all that is shown in the document. */
  readonly access?: Allowed & NoInfer<Record<Exclude<keyof Allowed, keyof Access>, never>>;
  /** Another document around this one. */
  readonly document?: Document<Outer>;
  /** What a stored route, or `path`, can choose by name. `index` is shown when none is named. */
  readonly views?: Readonly<Record<string, View<NoInfer<Who>>>>;
  /** Serves the view `index` here, and each other one below it, by its name. */
  readonly path?: string;
}

const invalid = (message: string): KeelsonError => new KeelsonError('declaration_invalid', message);

function viewPage(name: string, view: unknown): Page {
  const page = typeof view === 'function' ? new Page({ render: view as never }) : view;
  if (page instanceof Page && !page.options.path && !page.options.document && !page.options.params) return page;
  throw invalid(`The view "${name}" of document() is a function, or a page() without path, params and document.`);
}

/** A head and a body that pages share. Make it with `document()`. */
export class Document<Who extends User | null = User | null> {
  /** For the compiler only: whether there is always a user inside. */
  declare readonly user?: Who;
  /** @internal This one and those around it, from the inside out. */
  readonly chain: readonly Frame[];
  /** @internal By name, in lower case. Without any, the body is given whatever view is asked for. */
  readonly views: ReadonlyMap<string, { readonly name: string; readonly page: Page }>;
  /** @internal */
  readonly path: string | undefined;

  /** @internal */
  constructor(options: DocumentOptions) {
    checkOptions('document()', options, ['body', 'title', 'access', 'document', 'views', 'path']);
    const { body, title, access, document, views = {}, path } = options;
    if (typeof body !== 'function' || !/^(?:string|function|undefined)$/.test(typeof title) || !isPlainObject(views))
      throw invalid('Declare it as document({ body: ({ children }) => <main>{children}</main> }).');
    if ('document' in options && !(document instanceof Document))
      throw invalid('The document of document() must be a result of document().');
    if (path !== undefined) checkPath('document()', path);
    if (path?.includes(':')) throw invalid('The path of document() has no parameters. Use a page() for those.');
    const rules: Rules = rulesFor('document()', access, ['GET']);
    this.chain = [{ body, title, rules }, ...(document?.chain ?? [])];
    this.views = new Map(
      Object.entries(views).map(([name, view]) => [name.toLowerCase(), { name, page: viewPage(name, view) }]),
    );
    this.path = path;
  }

  /** Shows content in the document, for an error handler or anything else that is no page but has a `response`. */
  render(response: HttpResponse, content: Children): Promise<HttpResponse> {
    return showInside(this.chain, response, content);
  }
}

/** Declares a layout for pages, with any views of its own. Export it from a file in `pages/`, so that stored routes find it. */
export function document<const Allowed extends Access = Access, Outer extends User | null = User | null>(
  options: DocumentOptions<Allowed, Outer>,
): NoInfer<Document<UserUnder<Allowed> & Outer>> {
  return new Document(options as unknown as DocumentOptions);
}
