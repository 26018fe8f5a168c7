import { KeelsonError } from '../kernel/index.ts';
import { currentTexts } from './current-texts.ts';
import { type DateValue, isTimeOfDay } from './formatters.ts';

/** A number as the current language writes it. A decimal column's text keeps all its digits. */
export function formatNumber(value: number | bigint | string, options?: Intl.NumberFormatOptions): string {
  const [{ formatters }, language] = currentTexts('formatNumber()');
  const places = typeof value === 'string' && !options ? /\.(\d{1,20})$/.exec(value)?.[1]?.length : undefined;
  return formatters
    .getNumberFormat(language, places ? { minimumFractionDigits: places } : options)
    .format(value as number);
}

/** A day, a time of day or an instant as the current language writes it. An instant is in `app.timezone`, and by default without the time. */
export function formatDate(value: DateValue, options?: Intl.DateTimeFormatOptions): string {
  const [{ formatters }, language] = currentTexts('formatDate()');
  if (isTimeOfDay(value))
    return formatters.getDateTimeFormat(language, options ?? { timeStyle: 'short' }).format(value);
  if (value === null || Number.isNaN(new Date(value).getTime()))
    throw new KeelsonError('declaration_invalid', "formatDate() takes a Date, or text such as '2031-03-09'.");
  return formatters.getDateTimeFormat(language, options ?? { dateStyle: 'medium' }).format(value);
}
