import type { Children } from '../../html/index.ts';
import { formatDate, L } from '../../i18n/index.ts';
import { sizeText } from '../size-text.ts';
import { type Entry, isImage } from '../tree/entry.ts';
import { Icon, type IconName, iconFor } from './icons.tsx';

/** A list shows the images themselves, so a larger one gets an icon. */
const LARGEST_THUMBNAIL = 5_000_000;

export type Shown = Omit<Entry, 'folderId'>;
type Step = Pick<Entry, 'id' | 'name'>;

const Thumbnail = ({ entry, source }: { entry: Shown; source?: string }) => (
  <span class="files-thumbnail">
    <Icon name={iconFor(entry)} />
    {source && isImage(entry.type) && entry.size <= LARGEST_THUMBNAIL && (
      <img src={source} alt="" width="40" height="40" loading="lazy" />
    )}
  </span>
);

export const factsOf = ({ isFolder, size, createdAt }: Shown): string =>
  `${isFolder ? L('keelson.filePages.folder') : sizeText(size)} · ${formatDate(createdAt)}`;

/** A picture, a name and a line of facts. */
export function Label({ entry, href, source }: { entry: Shown; href?: string; source?: string }) {
  const name = <bdi>{entry.name}</bdi>;
  return (
    <>
      <Thumbnail entry={entry} source={source} />
      <div class="files-name">
        {href ? <a href={href}>{name}</a> : <span>{name}</span>}
        <small>{factsOf(entry)}</small>
      </div>
    </>
  );
}

/** The way from the top to a folder. */
export const Trail = ({ top, steps, urlFor }: { top: string; steps: readonly Step[]; urlFor(id?: number): string }) => (
  <nav class="files-trail" aria-label={L('keelson.filePages.trail')}>
    <a href={urlFor()}>{top}</a>
    {steps.map(({ id, name }) => (
      <a href={urlFor(id)}>
        <bdi>{name}</bdi>
      </a>
    ))}
  </nav>
);

export const Pager = ({ page, pages, urlFor }: { page: number; pages: number; urlFor(page: number): string }) =>
  (pages > 1 || page > 1) && (
    <nav class="files-pager" aria-label={L('keelson.filePages.pages')}>
      {page > 1 && <a href={urlFor(Math.max(1, Math.min(page - 1, pages)))}>{L('keelson.filePages.previous')}</a>}
      <span>{L('keelson.filePages.pageOf', { page, pages })}</span>
      {page < pages && <a href={urlFor(page + 1)}>{L('keelson.filePages.next')}</a>}
    </nav>
  );

export const Empty = ({ icon, title, children }: { icon: IconName; title: string; children?: Children }) => (
  <div class="card files-empty">
    <Icon name={icon} />
    <strong>{title}</strong>
    {children && <p>{children}</p>}
  </div>
);

export const Buttons = ({ label, back, danger }: { label: string; back: string; danger?: boolean }) => (
  <div class="files-buttons">
    <button type="submit" class={danger ? 'files-danger' : undefined}>
      {L(label)}
    </button>
    <a class="button secondary" href={back}>
      {L('keelson.filePages.cancel')}
    </a>
  </div>
);

export const expiryText = (expiresAt: Date | null): string =>
  expiresAt ? L('keelson.filePages.expires', { expiresAt }) : L('keelson.filePages.neverExpires');

export const limitTexts = ({ maxSize, extensions }: { maxSize: number | null; extensions: string[] }): string[] => [
  ...(maxSize === null ? [] : [L('keelson.filePages.upToSize', { size: sizeText(maxSize) })]),
  ...(extensions.length === 0 ? [] : [L('keelson.filePages.onlyTypes', { extensions: extensions.join(', ') })]),
];
