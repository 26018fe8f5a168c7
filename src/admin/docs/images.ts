import { dirname } from 'node:path';
import { download, HttpNotFoundException } from '../../http/index.ts';
import type { Doc } from './library.ts';

const IMAGE = /^image\/(?:png|jpeg|gif|webp|avif|svg\+xml)$/;
const MOST_BYTES = 2_000_000;

/**
 * An image in or below a page's folder, as a `data:` address. Inside the page it needs no route, and so has the page's readers and no
 * others. In an `<img>`, the scripts of an SVG do not run.
 */
export async function imageData(href: string, { file: page }: Doc): Promise<string | undefined> {
  if (!page) return undefined;
  try {
    const image = await download(dirname(page), href.replace(/^\.\//, '').replaceAll('%20', ' '));
    if (!IMAGE.test(image.type) || image.size > MOST_BYTES) return undefined;
    return `data:${image.type};base64,${Buffer.from(await image.arrayBuffer()).toString('base64')}`;
  } catch (error) {
    if (error instanceof HttpNotFoundException) return undefined;
    throw error;
  }
}
