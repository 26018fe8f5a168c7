import { ConfigService } from '../config/index.ts';
import { Engine } from '../database/index.ts';
import { inject, KeelsonError } from '../kernel/index.ts';
import { Catalogue } from './catalogue.ts';
import { nameOf, spelledAs, tagOf } from './language-tag.ts';
import { LONGEST_KEY, Text } from './text.ts';
import { MOST_STORED, SELECT_TEXTS, type StoredText, type TextColumns, TextRow } from './text-table.ts';
import { L } from './translate.ts';

const refused = (key: string, values = {}): KeelsonError => new KeelsonError('text_refused', L(key, values));

/** Texts in the database, which win over those in files. A change counts here at once, and in other processes within seconds. */
export class StoredTexts {
  readonly #catalogue = inject(Catalogue);
  readonly #engine = inject(Engine);

  /** @internal */
  constructor() {
    if (inject(ConfigService).get('i18n.stored_texts')) return;
    throw new KeelsonError('config_invalid', 'StoredTexts needs the setting i18n.stored_texts.');
  }

  /** All of them, the oldest first. */
  async list(): Promise<StoredText[]> {
    const rows = await this.#engine.query<TextColumns>(SELECT_TEXTS);
    return rows.map(({ language, name, message }) => ({ language, key: name, text: message }));
  }

  /** Adds or replaces a text. One in a new language makes that available, unless `i18n.languages` lists them. */
  async set(language: string, key: string, text: string): Promise<void> {
    await this.#catalogue.refresh();
    const row = { language: this.#spelled(language), name: key };
    if (key === '' || key.length > LONGEST_KEY) throw refused('keelson.texts.key', { max: LONGEST_KEY });
    const fault = text === '' ? 'is empty' : new Text(text, row.language, this.#catalogue.formatters).fault;
    if (fault) throw refused('keelson.texts.message', { fault });
    if ((await TextRow.countObjects()) >= MOST_STORED && (await TextRow.countObjects(row)) === 0)
      throw refused('keelson.texts.full', { max: MOST_STORED });
    await TextRow.upsert(row, { message: text });
    await this.#engine.afterCommit(() => this.#catalogue.snapshot.reload());
  }

  /** Removes a text, so that a file's counts again. Says whether there was one. */
  async delete(language: string, key: string): Promise<boolean> {
    const wanted = this.#spelled(language);
    const rows = await this.#engine.query<{ language: string }>('select language from sys_texts where name = ?', [key]);
    const spellings = rows
      .map((row) => row.language)
      .filter((other) => spelledAs(tagOf(other) ?? 'und', [wanted, ...this.#catalogue.languages]) === wanted);
    if (spellings.length === 0) return false;
    await TextRow.deleteMany({ language: { in: spellings }, name: key });
    await this.#engine.afterCommit(() => this.#catalogue.snapshot.reload());
    return true;
  }

  #spelled(language: string): string {
    const tag = tagOf(language);
    if (tag && nameOf(tag)) return spelledAs(tag, this.#catalogue.languages);
    throw refused('keelson.texts.language');
  }
}
