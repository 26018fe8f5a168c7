import { h } from 'preact';
import { renderToString } from 'preact-render-to-string';
import type { Children } from './page.ts';

/** A whole HTML document around a page's content. */
export function renderDocument(title: string, styles: readonly string[], content: Children): string {
  const head = h(
    'head',
    null,
    h('meta', { charset: 'utf-8' }),
    h('meta', { name: 'viewport', content: 'width=device-width, initial-scale=1' }),
    h('title', null, title),
    ...styles.map((href) => h('link', { rel: 'stylesheet', href })),
  );
  return `<!doctype html>${renderToString(h('html', { lang: 'en' }, head, h('body', null, content)))}`;
}
