import { z } from 'zod';
import { ConfigService } from '../../config/index.ts';
import { currentCaller } from '../../http/index.ts';
import { inject } from '../../kernel/index.ts';
import { type Listing, type Mounted, mountEach } from '../mount.ts';
import { builtIn, SOURCE } from './built-in.ts';
import { languageListings } from './languages.ts';
import { referenceListings } from './reference.ts';
import { sendMail } from './send-mail.ts';

/** The routes that every app has, given the operations of its own. */
export function mountBuiltIns(own: readonly Listing[]): Mounted {
  const token = builtIn('csrfToken', {
    description: 'keelson.api.csrfToken',
    output: z.object({ csrfToken: z.string().nullable() }),
    async handle() {
      const caller = await currentCaller();
      return { csrfToken: caller?.via === 'session' ? caller.csrfToken : null };
    },
  });
  const mail = sendMail.mount('api/mail.ts', 'send').listings.map((listing) => ({ ...listing, source: SOURCE }));
  const always = [token, ...languageListings(), ...mail];
  const hasDocs = inject(ConfigService).get('endpoints.docs');
  return mountEach(hasDocs ? [...always, ...referenceListings([...own, ...always])] : always);
}
