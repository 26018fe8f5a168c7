import { ConfigService } from '../config/index.ts';
import {
  type Exchange,
  HttpNotFoundException,
  HttpResponse,
  type Identity,
  queryFor,
  RequestLanguage,
  type Rules,
  requireAccess,
  Validator,
  withDeadline,
} from '../http/index.ts';
import { L } from '../i18n/index.ts';
import { inject } from '../kernel/index.ts';
import { FORMS, PageForms } from './forms/form-state.ts';
import { FormReceiver, type Received } from './forms/receive-form.ts';
import { submitForm } from './forms/submit-form.ts';
import type { Page, PageContext } from './page.ts';
import { type Frame, showPage } from './show-page.ts';

/** A page in its documents, ready for requests: access, input, `load`, any form's `submit`, then `render`. */
export class ServedPage {
  readonly methods: readonly ('GET' | 'POST')[];
  /** From the outermost document to the page. */
  readonly rules: readonly Rules[];
  readonly isPublic: boolean;
  readonly #page: Page;
  readonly #frames: readonly Frame[];
  readonly #params: Validator | undefined;
  readonly #query: Validator | undefined;
  readonly #receiver: FormReceiver;
  readonly #seconds = inject(ConfigService).get('server.handler_timeout');
  readonly #language = inject(RequestLanguage);

  /** @param name The same in every process. */
  constructor(page: Page, name: string, frames = page.options.document?.chain ?? []) {
    const { params, query } = page.options;
    this.methods = page.forms.size > 0 ? ['GET', 'POST'] : ['GET'];
    this.rules = [page, ...frames].map(({ rules }) => rules).reverse();
    this.isPublic = this.rules.every((rules) => rules.public);
    this.#page = page;
    this.#frames = frames;
    this.#params = params && new Validator(params);
    this.#query = query && new Validator(query);
    this.#receiver = new FormReceiver(page.forms, page.rules.csrf, name);
  }

  async answer(exchange: Exchange, view: string | null = null): Promise<HttpResponse> {
    const caller = await withDeadline(exchange, this.#seconds, exchange.caller());
    for (const rules of this.rules) requireAccess(rules, caller);
    const chosen = this.#language.inQuery(exchange.request);
    if (chosen) this.#language.remember(exchange.response, chosen);
    // An upload has limits of its own, and may take longer than a handler.
    const received = exchange.request.method === 'POST' ? await this.#receiver.receive(exchange, caller) : undefined;
    return withDeadline(exchange, this.#seconds, this.#work(exchange, caller, received, view));
  }

  async #work(
    exchange: Exchange,
    caller: Identity | null,
    received: Received | undefined,
    view: string | null,
  ): Promise<HttpResponse> {
    const { request, response } = exchange;
    const { load, render, title } = this.#page.options;
    const found = this.#params && (await this.#params.check(this.#params.fromText(request.params)));
    if (found?.error) throw new HttpNotFoundException();
    const query = this.#query && (await this.#query.parse(this.#query.fromText(queryFor(this.#query, exchange))));
    const visit = { params: found?.data, query, user: caller?.user ?? null, request, response };
    const data = load && (await load(visit));
    if (data instanceof HttpResponse) return data;

    const form = new PageForms(exchange, this.#receiver.forms);
    const context: PageContext = { ...visit, data, form };
    const outcome = received && (await submitForm(received, context));
    if (outcome instanceof HttpResponse) return outcome;
    if (outcome) form.fail(outcome);

    const children = await render(context);
    if (children instanceof HttpResponse) return children;
    return showPage(this.#frames, exchange, response, {
      children,
      view,
      user: visit.user,
      title: typeof title === 'function' ? await title(context) : title && L(title),
      scope: FORMS.with(form),
    });
  }
}
