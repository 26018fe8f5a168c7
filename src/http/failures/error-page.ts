import { L } from '../../i18n/index.ts';
import type { HttpResponse } from '../http-response.ts';
import { html } from '../markup.ts';
import { plainDocument } from '../plain-document.ts';
import { linesOf, type Problem } from './problem.ts';

const STYLE = '\nmain { --width: 34rem; margin-top: 12vh }';

/** A problem as a page for a browser. */
export function errorPage(problem: Problem): HttpResponse {
  const { status, requestId } = problem;
  const key = `keelson.status.${status}`;
  const title = L(key) === key ? L('keelson.status.other') : L(key);
  const paragraphs = linesOf(problem).map((text) => html`<p>${text}</p>`);
  const footer = html`<p><a href="/">${L('keelson.status.home')}</a></p><p><small>${L('keelson.status.footer', { status, id: requestId })}</small></p>`;
  return plainDocument(status, title, STYLE, html`<main><h1>${title}</h1>${paragraphs}${footer}</main>`);
}
