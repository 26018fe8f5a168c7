import { L } from '../../../i18n/index.ts';
import type { DataSource } from '../data-source.ts';

/** `placed_at` or `placedAt` as "Placed at". */
export function inWords(name: string): string {
  const words = name
    .replace(/(?<=\p{Ll})\p{Lu}(?=\p{Ll})/gu, (letter) => ` ${letter.toLowerCase()}`)
    .replace(/[_\s]+/g, ' ')
    .replace(/\b(?:id|url|uuid|ip|sku)\b/g, (word) => word.toUpperCase())
    .trim();
  return words.replace(/^./u, (letter) => letter.toUpperCase()) || name;
}

export const titleOf = ({ options, table }: DataSource): string => L(options.title || inWords(table));
