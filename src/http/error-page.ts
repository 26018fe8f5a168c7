import type { Problem } from './problem.ts';
import type { Answer } from './route.ts';
import { HTML_HEADERS } from './security-headers.ts';

const escapeHtml = (text: string): string => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** A problem as a page for a browser. */
export function errorPage({ status, title, detail, errors = {}, requestId }: Problem): Answer {
  const fields = Object.entries(errors).map(([field, messages]) => `${field}: ${messages.join(' ')}`);
  const paragraphs = [detail, ...fields].map((text) => `<p>${escapeHtml(text)}</p>`).join('');
  const body =
    '<!doctype html><html lang="en"><head><meta charset="utf-8">' +
    '<meta name="viewport" content="width=device-width, initial-scale=1"><meta name="color-scheme" content="light dark">' +
    `<title>${title}</title></head>` +
    '<body style="font: 1rem/1.5 system-ui, sans-serif; max-width: 36rem; margin: 15vh auto; padding: 0 1rem">' +
    `<main><h1>${title}</h1>${paragraphs}<p><small>Error ${status}, request ${requestId}</small></p></main></body></html>`;
  return { status, headers: { ...HTML_HEADERS, 'cache-control': 'no-store' }, body };
}
