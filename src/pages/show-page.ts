import { ConfigService } from '../config/index.ts';
import { type Children, NONCE, renderHtml, type Scope } from '../html/index.ts';
import {
  currentCaller,
  currentExchange,
  type Exchange,
  HTML_TYPE,
  type HttpResponse,
  newNonce,
  pagePolicy,
  type Rules,
  requireAccess,
  type User,
} from '../http/index.ts';
import { L } from '../i18n/index.ts';
import { inject, KeelsonError, type RequestInfo } from '../kernel/index.ts';
import { FlashMessages } from './flash-messages.tsx';
import { FORMS } from './forms/form-state.ts';
import { HEADS, type HeadProps } from './head.ts';
import { HtmlDocument } from './html-document.tsx';

/** What a document's `body` is given. */
export interface FrameContext<Who = User | null> {
  /** The page's content, or that of the document inside this one. */
  readonly children: Children;
  /** The view that a stored route or the path has named, if any. */
  readonly view: string | null;
  /** Null for a visitor. */
  readonly user: Who;
  /** Its address, headers and cookies. */
  readonly request: RequestInfo;
}

/** What one document adds to a page. */
export interface Frame {
  readonly body: (context: FrameContext) => Children | Promise<Children>;
  readonly title: string | ((title: string | undefined) => string) | undefined;
  readonly rules: Rules;
}

/** What a page needs of its document. */
export interface Layout<Who> {
  /** For the compiler only: whether there is always a user inside. */
  readonly user?: Who;
  /** @internal This document and those around it, from the inside out. */
  readonly chain: readonly Frame[];
  /** Shows content in the document, outside any page. */
  render(response: HttpResponse, content: Children): Promise<HttpResponse>;
}

interface Content extends Omit<FrameContext, 'request'> {
  readonly title?: string | undefined;
  readonly scope?: Scope;
}

/** Puts content in its documents, and that in a response. */
export async function showPage(
  frames: readonly Frame[],
  exchange: Exchange,
  response: HttpResponse,
  content: Content,
): Promise<HttpResponse> {
  const { view, user } = content;
  let { children } = content;
  for (const { body } of frames) children = await body({ children, view, user, request: exchange.request });

  const [nonce, heads] = [newNonce(), [] as HeadProps[]];
  const scope = HEADS.with(heads, NONCE.with(nonce, content.scope));
  const main = renderHtml(children, scope);
  FORMS.in(scope)?.reportUnshown();
  const messages = FlashMessages();
  const body = messages ? renderHtml(messages, scope) + main : main;

  let title = heads.findLast((head) => head.title !== undefined)?.title ?? content.title;
  for (const frame of frames)
    title = typeof frame.title === 'function' ? frame.title(title) : (title ?? (frame.title && L(frame.title)));
  const html = inject(HtmlDocument).write(title || inject(ConfigService).get('app.name'), heads, body, scope);
  const headers = {
    'content-type': HTML_TYPE,
    'content-security-policy': pagePolicy(
      nonce,
      heads.flatMap(({ policy }) => policy ?? []),
    ),
    // The back button must not bring a user's pages back after they have signed out.
    'cache-control': user ? 'no-store' : 'private, no-cache',
  };
  return response.with(Object.assign(headers, response.headers), html);
}

/** The same from outside a page. */
export async function showInside(
  frames: readonly Frame[],
  response: HttpResponse,
  children: Children,
): Promise<HttpResponse> {
  const exchange = currentExchange('A document');
  if (!exchange) throw new KeelsonError('no_app_context', 'A document can only be rendered during a request.');
  const caller = await currentCaller();
  for (const { rules } of frames) requireAccess(rules, caller);
  return showPage(frames, exchange, response, { children, view: null, user: caller?.user ?? null });
}
