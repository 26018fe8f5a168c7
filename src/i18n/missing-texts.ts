import { readdirSync } from 'node:fs';
import { AppFolder, inject, lineAt, readSource } from '../kernel/index.ts';
import { Catalogue } from './catalogue.ts';
import { isKeyLike, isWording } from './entries.ts';

const SKIPPED = /^(?:\.|(?:node_modules|storage|public|vendor|tests?)$)/;
const SOURCE = /(?<!\.d|\.test|\.spec)\.(?:tsx|m?ts|m?js)$/i;
const CALL = /(?<![\w$.])L\(\s*(?:'((?:\\.|[^'\\\n])*)'|"((?:\\.|[^"\\\n])*)"|`([^`$\\]*)`)\s*[,)]/g;

/** Options that take a text or the key of one. */
const OPTION = /\b(?:title|description|menu): *['"]([\w.]+)['"]/g;

interface MissingText {
  readonly language: string;
  readonly key: string;
  /** Where the key is used, or which language has it. */
  readonly source: string;
}

function* keysInCode(): Generator<[key: string, place: string]> {
  const folder = inject(AppFolder);
  const files = readdirSync(folder.root, { withFileTypes: true })
    .filter(({ name }) => !SKIPPED.test(name))
    .flatMap((entry) => (entry.isDirectory() ? folder.files(entry.name) : entry.name));
  for (const file of files.filter((name) => SOURCE.test(name) && !name.includes('/node_modules/'))) {
    const text = readSource(folder.path(file));
    const options = /^(?:api|pages|admin)\//.test(file)
      ? [...text.matchAll(OPTION)].filter(([, value = '']) => isKeyLike(value))
      : [];
    for (const { 1: single, 2: double, 3: template, index } of [...text.matchAll(CALL), ...options])
      yield [(single ?? double ?? template ?? '').replace(/\\(.)/g, '$1'), `${file}:${lineAt(text, index)}`];
  }
}

/** For each available language, the keys that it lacks and that the code, another language or Keelson has. */
export async function findMissingTexts(): Promise<MissingText[]> {
  const catalogue = inject(Catalogue);
  await catalogue.refresh();
  const sources = new Map<string, string>();
  for (const language of catalogue.languages.toReversed())
    for (const key of catalogue.appTexts(language).keys()) sources.set(key, language);
  for (const key of catalogue.builtIn('en').keys()) sources.set(key, 'Keelson');
  for (const [key, place] of [...keysInCode()].reverse()) sources.set(key, place);
  return catalogue.languages.flatMap((language) => {
    const [own, builtIn] = [catalogue.appTexts(language), catalogue.builtIn(language)];
    return [...sources]
      .filter(([key]) => !own.has(key) && !builtIn.has(key) && !(language === catalogue.default && isWording(key)))
      .sort(([a], [b]) => Number(a > b) - Number(a < b))
      .map(([key, source]) => ({ language, key, source }));
  });
}
