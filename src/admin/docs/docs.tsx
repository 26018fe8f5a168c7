import { z } from 'zod';
import type { JSX } from '../../html/index.ts';
import { HttpNotFoundException } from '../../http/index.ts';
import { L } from '../../i18n/index.ts';
import { Filters, filterText, Search } from '../parts/filters.tsx';
import { ICONS } from '../parts/icons.tsx';
import { hasText, NoMatch } from '../parts/lists.tsx';
import { adminScreen } from '../screen.ts';
import { SECTIONS } from '../shell/menu.ts';
import { type Doc, docsFor } from './library.ts';

const DOCS = { path: '/admin/docs', right: 'admin.docs' };

/** The first sentences of its text, or those around what was searched for. */
function excerptOf({ markdown }: Doc, search: string): string {
  const prose = search ? markdown : markdown.replace(/^```.*?^```/gms, '').replace(/^[#|].*/gm, '');
  const text = prose
    .replace(/!\[[^\]]*\]\([^)]*\)|\]\([^)\s]*\)|[[`*|#]/g, '')
    .replace(/\s+/g, ' ')
    .trim();
  const start = Math.max(0, text.toLowerCase().indexOf(search.toLowerCase()) - 30);
  return `${start > 0 ? '…' : ''}${text.slice(start, start + 200).toWellFormed()}`;
}

const Card = ({ doc, search }: { doc: Doc; search: string }): JSX.Element => (
  <a class="card" href={`${DOCS.path}/${encodeURIComponent(doc.slug)}`}>
    <strong>{doc.title}</strong>
    <small>{excerptOf(doc, search)}</small>
  </a>
);

export const docs = adminScreen({
  ...DOCS,
  title: 'keelson.adminDocs.title',
  menu: SECTIONS.help,
  icon: ICONS.book,
  query: z.object({ search: filterText }),
  async render({ query: { search }, user }) {
    const found = (await docsFor(user)).filter(({ title, markdown }) => hasText(search, title, markdown));
    return (
      <>
        <Filters submit={L('keelson.admin.find')}>
          <Search value={search} />
        </Filters>
        {found.length === 0 && <NoMatch />}
        {[...new Set(found.map(({ section }) => section))].map((section) => (
          <>
            <h2>{section}</h2>
            <div class="admin-shelf">
              {found.map((doc) => doc.section === section && <Card doc={doc} search={search} />)}
            </div>
          </>
        ))}
      </>
    );
  },
});

export const doc = adminScreen({
  path: `${DOCS.path}/:slug`,
  right: DOCS.right,
  params: z.object({ slug: z.string() }),
  async load({ params, user }) {
    const all = await docsFor(user);
    const found = all.find(({ slug }) => slug === params.slug);
    if (!found) throw new HttpNotFoundException();
    return { found, all };
  },
  title: ({ data }) => data.found.title,
  render: async ({ data }) => (
    <article class="card admin-prose">{await (await import('./markdown.ts')).renderDoc(data.found, data.all)}</article>
  ),
});
