import { HttpNotFoundException } from '../http/index.ts';
import { L } from '../i18n/index.ts';

/** Also for what is another user's. */
export const missing = (): HttpNotFoundException => new HttpNotFoundException(L('keelson.files.missing'));
