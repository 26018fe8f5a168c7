import { z } from 'zod';
import { RequestLanguage, ValidationError } from '../../http/index.ts';
import { L, Languages } from '../../i18n/index.ts';
import { inject } from '../../kernel/index.ts';
import type { Listing } from '../mount.ts';
import { builtIn } from './built-in.ts';

export function languageListings(): Listing[] {
  const languages = inject(Languages);
  return [
    builtIn('language/get', {
      description: 'keelson.api.getLanguage',
      output: z.object({ lang: z.string(), languages: z.array(z.object({ lang: z.string(), name: z.string() })) }),
      handle: () => ({
        lang: languages.current,
        languages: languages.available.map((lang) => ({ lang, name: languages.nameOf(lang) })),
      }),
    }),
    builtIn('language/set', {
      methods: ['GET', 'POST'],
      description: 'keelson.api.setLanguage',
      input: z.object({ lang: z.string() }),
      output: z.object({ lang: z.string() }),
      handle({ input, response }) {
        const lang = languages.match((input as { lang: string }).lang);
        if (!lang)
          throw new ValidationError({ lang: L('keelson.valid.choice', { choices: languages.available.join(', ') }) });
        inject(RequestLanguage).remember(response, lang);
        return { lang };
      },
    }),
  ];
}
