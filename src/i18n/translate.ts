import { ConfigService } from '../config/index.ts';
import { inject } from '../kernel/index.ts';
import { Logger } from '../logging/index.ts';
import { currentTexts } from './current-texts.ts';
import { isKeyLike } from './entries.ts';
import type { TextValues } from './text.ts';

const NO_VALUES = {};

/** Text that is finished may have braces too, and must stay as it is. */
const namesAny = (key: string, values: TextValues): boolean =>
  [...String(key).matchAll(/\{\s*([^\s{},]+)\s*[,}]/g)].some(([, name = '']) => Object.hasOwn(values, name));

/** The text for a key in the current language, with its placeholders filled in. A key without a text is its own text. */
export function L(key: string, values: TextValues = NO_VALUES): string {
  const [catalogue, language] = currentTexts('L()');
  const complain = (fault: string): void => inject(Logger).warning(`The text "${key}" for ${language} ${fault}.`);
  const text = catalogue.textsFor(language).get(key);
  if (!text && isKeyLike(key) && inject(ConfigService).get('app.debug')) complain('is missing');
  if (text || values === NO_VALUES || !namesAny(key, values)) return text?.format(values, complain) ?? key;
  const own = catalogue.keyAsText(key, language);
  const { fault } = own;
  if (fault) complain(fault);
  return fault ? key : own.format(values, complain);
}
