import type { z } from 'zod';
import type { Children } from '../html/index.ts';
import {
  type Access,
  checkPath,
  checkSchema,
  type HttpResponse,
  type Rules,
  rulesFor,
  type User,
  type UserUnder,
} from '../http/index.ts';
import { checkOptions, KeelsonError, type RequestInfo } from '../kernel/index.ts';
import { declaredForms, type FormOptions } from './forms/form-options.ts';
import type { FormState } from './forms/form-state.ts';
import type { Layout } from './show-page.ts';

type Schema = z.ZodType | undefined;
type Parsed<S extends Schema> = S extends z.ZodType ? z.output<S> : undefined;
type Awaitable<T> = T | Promise<T>;

/** What a page's `load` is given. */
export interface VisitContext<Params = unknown, Query = unknown, Who = User | null> {
  /** The path's `:name` segments, as `params` has checked them. */
  readonly params: Params;
  /** The query string, as `query` has checked it. */
  readonly query: Query;
  /** Null for a visitor. */
  readonly user: Who;
  /** Its address, headers and cookies. */
  readonly request: RequestInfo;
  /** For the status, headers and cookies of the answer. */
  readonly response: HttpResponse;
}

/** What a page's `title` and `render` are given. */
export interface PageContext<Params = unknown, Query = unknown, Who = User | null, Data = unknown>
  extends VisitContext<Params, Query, Who> {
  /** What `load` gave. */
  readonly data: Data;
  /** For inputs of your own. `<Form>` and `<Field>` do not need it. */
  readonly form: FormState;
}

/** What `page()` takes. */
export interface PageOptions<
  Params extends Schema = Schema,
  Query extends Schema = Schema,
  Allowed extends Access = Access,
  Outer extends User | null = User | null,
  Data = unknown,
  Input extends z.ZodType = z.ZodType,
  Inputs = Record<string, z.ZodType>,
  Who = UserUnder<Allowed> & Outer,
  Context = PageContext<Parsed<Params>, Parsed<Query>, Who, Exclude<Data, HttpResponse>>,
> {
  /** Such as `/notes/:id`. Only one of a document's `views` can do without. */
  readonly path?: string;
  /** The `:name` segments of the path. A request that does not fit is a 404. */
  readonly params?: Params;
  /** The query string. A request that does not fit is a 422. */
  readonly query?: Query;
  /** Who may see it. Without it, anyone whom its document lets in. */
  readonly access?: Allowed & NoInfer<Record<Exclude<keyof Allowed, keyof Access>, never>>;
  /** What the page is shown in. Its access rules apply too. */
  readonly document?: Layout<Outer>;
  /** Runs before `render` and before a form's `submit`, so a check in it guards both. Its result is their `data`. */
  readonly load?: (context: NoInfer<VisitContext<Parsed<Params>, Parsed<Query>, Who>>) => Awaitable<Data>;
  /** Text or the key of one, or a function that gives the text. */
  readonly title?: string | ((context: NoInfer<Context>) => Awaitable<string>);
  /** What a `<Form>` on the page sends. */
  readonly form?: FormOptions<Input, NoInfer<Context>>;
  /** The same for each `<Form name="…">`. */
  readonly forms?: { readonly [Name in keyof Inputs]: FormOptions<Inputs[Name], NoInfer<Context>> };
  /** The page's content. Text in it is escaped. A response, such as a redirect, is sent instead. */
  readonly render: (context: NoInfer<Context>) => Awaitable<Children | HttpResponse>;
}

const OPTIONS = ['path', 'params', 'query', 'access', 'document', 'load', 'title', 'form', 'forms', 'render'];

const invalid = (message: string): KeelsonError => new KeelsonError('declaration_invalid', message);

/** An HTML page. Make it with `page()`. */
export class Page {
  // Without a private member its published type would be empty, and any value would pass for a page.
  readonly #options: PageOptions;
  /** @internal */
  readonly rules: Rules;
  /** @internal Where it is declared, if that is not the file that exports it. */
  readonly source: string | undefined;
  /** @internal By name. That of `form` is empty. */
  readonly forms: ReadonlyMap<string, FormOptions>;

  /** @internal */
  constructor(options: PageOptions) {
    checkOptions('page()', options, OPTIONS);
    const { path, params, query, access, document, render, load = render, title = '' } = options;
    if (path !== undefined) checkPath('page()', path);
    checkSchema('page()', 'params', params);
    checkSchema('page()', 'query', query);
    if (typeof render !== 'function') throw invalid('page() needs a render function.');
    if (typeof load !== 'function' || !/^(?:string|function)$/.test(typeof title))
      throw invalid('The load of page() is a function, and its title is text or a function.');
    if (path?.includes(':') && !params) throw invalid(`page() needs params for ${path}: params: z.object({ … }).`);
    // Two files that import each other can leave it undefined, and its access rules would be lost.
    if ('document' in options && !document?.chain)
      throw invalid('The document of page() must be a result of document().');
    this.#options = options;
    this.forms = declaredForms(options.form, options.forms);
    this.rules = rulesFor('page()', access, this.forms.size > 0 ? ['POST'] : ['GET']);
  }

  /** @internal */
  get options(): PageOptions {
    return this.#options;
  }
}

/** Declares an HTML page. Export it from a file in `pages/`. */
export function page<
  Params extends Schema = undefined,
  Query extends Schema = undefined,
  const Allowed extends Access = Access,
  Outer extends User | null = User | null,
  Data = undefined,
  Input extends z.ZodType = z.ZodType<undefined>,
  Inputs = Record<string, z.ZodType>,
>(options: PageOptions<Params, Query, Allowed, Outer, Data, Input, Inputs>): Page {
  return new Page(options as unknown as PageOptions);
}
