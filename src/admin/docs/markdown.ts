import { dirname, resolve } from 'node:path';
import { Marked } from 'marked';
import { type Children, jsx, raw, renderHtml } from '../../html/index.ts';
import { imageData } from './images.ts';
import { type Doc, slugOf } from './library.ts';

const element = (tag: 'a' | 'img' | 'span' | `h${number}`, props: object): string =>
  renderHtml(jsx(tag, props as never));

/** Where a link leads, if it is to the web, to this site or to another page of the documentation. */
function addressOf(href: string, from: Doc, all: readonly Doc[]): string | undefined {
  if (/^(?:https?:|mailto:|#|\/(?![/\\]))/i.test(href)) return href;
  const [, path = '', fragment = ''] = /^([^#]*)(.*)$/s.exec(href) ?? [];
  const target = all.find(({ file }) => from.file && file === resolve(dirname(from.file), path.replaceAll('%20', ' ')));
  return target && `/admin/docs/${encodeURIComponent(target.slug)}${fragment}`;
}

/** HTML in the source is shown as text. */
export async function renderDoc(doc: Doc, all: readonly Doc[]): Promise<Children> {
  const images = new Map<string, string | undefined>();
  const ids = new Map<string, number>();
  const marked = new Marked({
    // Left to itself, the parser takes what follows a <script> or <pre> for HTML too.
    tokenizer: { html: () => undefined, tag: () => undefined },
    async walkTokens(token) {
      if (token.type === 'image') images.set(token.href, await imageData(token.href, doc));
    },
    renderer: {
      heading({ tokens, depth, text }) {
        const [slug, seen] = [slugOf(text), ids.get(slugOf(text)) ?? 0];
        ids.set(slug, seen + 1);
        return element(`h${Math.max(2, depth)}`, {
          id: seen ? `${slug}-${seen}` : slug,
          children: raw(this.parser.parseInline(tokens)),
        });
      },
      link({ href, tokens }) {
        const [address, children] = [addressOf(href, doc, all), raw(this.parser.parseInline(tokens))];
        return address ? element('a', { href: address, rel: 'noreferrer', children }) : element('span', { children });
      },
      // The page's policy loads none from another site.
      image({ href, text }) {
        const src = /^\/(?![/\\])/.test(href) ? href : images.get(href);
        return src
          ? element('img', { src, alt: text })
          : element('a', { href: addressOf(href, doc, all), children: text || href });
      },
      checkbox: ({ checked }) => (checked ? '☑ ' : '☐ '),
    },
  });
  return raw((await marked.parse(doc.markdown, { async: true })).replace(/<th><\/th>/g, '<td></td>'));
}
