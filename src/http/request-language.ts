import type Negotiator from 'negotiator';
import { Catalogue, Languages, tagOf } from '../i18n/index.ts';
import { inject, type RequestInfo, requirePackage } from '../kernel/index.ts';
import type { HttpResponse } from './http-response.ts';
import type { User } from './identity.ts';
import { isUnderApi } from './request-traits.ts';

export const LANGUAGE_FIELD = 'lang';
const COOKIE = 'keelson_language';
const YEAR = 365 * 86_400;
const LONGEST_HEADER = 300;
const MOST_KEPT = 1000;

/** An entry of `Accept-Language`, and the available language that serves it. */
interface Accepted {
  readonly wanted: string;
  readonly language: string;
}

function parameterOf({ url }: RequestInfo): string | undefined {
  if (!url.includes(`${LANGUAGE_FIELD}=`) || !url.includes('?')) return undefined;
  return new URLSearchParams(url.slice(url.indexOf('?'))).getAll(LANGUAGE_FIELD).at(-1);
}

/** Works out which of the app's languages a request is answered in. */
export class RequestLanguage {
  readonly #languages = inject(Languages);
  readonly #catalogue = inject(Catalogue);
  #byHeader = new Map<string, readonly Accepted[]>();
  #available: readonly string[] | undefined;

  /** The first that the app has of: the parameter, the cookie, the user's setting, what the browser accepts, the default. */
  choose(request: RequestInfo, user: User | undefined): string {
    const { available } = this.#languages;
    const [fallback = 'en'] = available;
    if (available.length === 1) return fallback;
    // Keelson's texts and notation in one language would stand between the app's own in another.
    if (!this.#catalogue.isTranslated && !isUnderApi(request)) return fallback;
    return (
      this.inQuery(request) ??
      this.#languages.match(request.params[LANGUAGE_FIELD]) ??
      this.#languages.match(request.headers.cookie && request.cookies[COOKIE]) ??
      this.#languages.match(user?.language) ??
      this.#accepted(request)[0]?.language ??
      fallback
    );
  }

  /** The current language with the reader's region, such as `en-GB`, which decides how numbers and days are typed. */
  withRegion(request: RequestInfo, user: User | undefined): string {
    const { current } = this.#languages;
    const wishes = [parameterOf(request), user?.language, ...this.#accepted(request).map(({ wanted }) => wanted)];
    const tags = wishes.map(tagOf).filter((tag) => tag !== undefined);
    return tags.find((tag) => new Intl.Locale(tag).region && this.#languages.match(tag) === current) ?? current;
  }

  inQuery(request: RequestInfo): string | undefined {
    return this.#languages.match(parameterOf(request));
  }

  /** Has the browser ask for this language from now on, or with null for none. */
  remember(response: HttpResponse, language: string | null): void {
    response.cookie(COOKIE, language, { maxAge: YEAR });
  }

  #accepted({ headers }: RequestInfo): readonly Accepted[] {
    const header = String(headers['accept-language'] ?? '').slice(0, LONGEST_HEADER);
    const { available } = this.#languages;
    if (available !== this.#available || this.#byHeader.size >= MOST_KEPT)
      [this.#byHeader, this.#available] = [new Map(), available];
    if (!this.#byHeader.has(header)) {
      const Reader: typeof Negotiator = requirePackage('negotiator');
      const reader = new Reader({ headers: { 'accept-language': header.replaceAll('_', '-') } });
      const accepted = reader.languages().flatMap((wanted) => {
        const language = wanted === '*' ? reader.language([...available]) : this.#languages.match(wanted);
        return language ? { wanted, language } : [];
      });
      this.#byHeader.set(header, accepted);
    }
    return this.#byHeader.get(header) ?? [];
  }
}
