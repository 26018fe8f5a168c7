import { AppFolder, inject } from '../kernel/index.ts';
import { type Entries, flatten } from './entries.ts';
import { inFull, isEnglish } from './language-tag.ts';

/** Texts that come from code. Export a class that extends this from a file in `translations/`. */
export abstract class LanguageModule {
  /** The texts for a language. It is asked by each name of that language: `de`, `de-DE` and `de_DE`. */
  abstract getEntries(langCode: string): Entries | undefined;
}

/** A module, and where it was declared. */
class FoundModule {
  readonly place: string;
  readonly #module: () => LanguageModule;

  constructor(place: string, module: () => LanguageModule) {
    this.place = place;
    this.#module = module;
  }

  /** What it gives for a language that it does not know, as the `default` of a `switch` does. */
  get #fallback(): Map<string, string> {
    return this.#entries('und');
  }

  /** Its texts for a language. The fallback is in the default language, or in English if that has texts of its own. */
  textsFor(language: string, defaultLanguage: string): Map<string, string> | undefined {
    const isFallback =
      language === defaultLanguage ||
      (isEnglish(language) && !isEnglish(defaultLanguage) && this.#own(defaultLanguage));
    return this.#own(language) ?? (isFallback && this.#fallback.size > 0 ? this.#fallback : undefined);
  }

  /** What it has for this very language, if anything. */
  #own(language: string): Map<string, string> | undefined {
    const full = inFull(language);
    const names = [language, `${full.language}-${full.region}`].flatMap((name) => [name, name.replaceAll('-', '_')]);
    const fallback = JSON.stringify([...this.#fallback]);
    const usual = inFull(full.language);
    for (const name of new Set([
      ...names,
      full.language,
      `${full.language}-${usual.region}`,
      `${full.language}_${usual.region}`,
    ])) {
      const entries = this.#entries(name);
      if (entries.size > 0 && JSON.stringify([...entries]) !== fallback) return entries;
    }
    return undefined;
  }

  #entries(name: string): Map<string, string> {
    return new Map(flatten(this.place, this.#module().getEntries(name) ?? {}));
  }
}

/** The modules that the files in `translations/` export. */
export class LanguageModules {
  readonly all: FoundModule[] = [];

  async load(): Promise<void> {
    for (const [file, exports] of await inject(AppFolder).importAll('translations')) {
      for (const [name, item] of Object.entries(exports)) {
        const isClass = typeof item === 'function' && item.prototype instanceof LanguageModule;
        if (!isClass && !(item instanceof LanguageModule)) continue;
        const module = (): LanguageModule =>
          isClass ? inject(item as new () => LanguageModule) : (item as LanguageModule);
        this.all.push(new FoundModule(`${file} (${name})`, module));
      }
    }
  }
}
