const INSTANT =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?::(\d\d)(?:\.(\d+))?)?\s?(?:Z|([-+])(\d\d)(?::?(\d\d))?(?::(\d\d))?)?)?$/i;
const TIME = /^([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.0+)?)?$/;

/** Whether the text is a day of the calendar, as `2031-03-09`. */
export function isDay(text: string): boolean {
  if (!/^\d{4}-\d\d-\d\d$/.test(text) || text.startsWith('0000')) return false;
  const date = new Date(`${text}T00:00:00Z`);
  return !Number.isNaN(date.getTime()) && date.toISOString().startsWith(text);
}

/** `14:05` or `14:05:00` as `14:05:00`. */
export function parseTime(text: string): string | undefined {
  const match = TIME.exec(text);
  return match ? `${match[1]}:${match[2]}:${match[3] ?? '00'}` : undefined;
}

/** An ISO 8601 or SQL date and time. Without an offset it is UTC, whatever the zone of the process. */
export function parseInstant(text: string): Date | undefined {
  const [, day = '', clock = '00:00', seconds = '00', fraction = '', sign, ...offset] = INSTANT.exec(text) ?? [];
  if (!isDay(day)) return undefined;
  const [hours = 0, minutes = 0, rest = 0] = offset.map((part) => Number(part ?? 0));
  const shift = (sign === '-' ? -1 : 1) * (hours * 3600 + minutes * 60 + rest) * 1000;
  const time = Date.parse(`${day}T${clock}:${seconds}.${fraction.padEnd(3, '0').slice(0, 3)}Z`) - shift;
  return Number.isNaN(time) || hours > 23 || minutes > 59 ? undefined : new Date(time);
}

/** Decodes a stored instant. One that is no real moment, such as `infinity`, stays text. */
export const decodeInstant = (text: string): Date | string => parseInstant(text) ?? text;

/** An instant as SQL writes it, in UTC. A whole second has no fraction, so it equals the same second written by SQL. */
export function formatInstant(date: Date): string {
  return date
    .toISOString()
    .slice(0, -1)
    .replace('T', ' ')
    .replace(/\.000$/, '');
}

/** Whether every database can store the instant. */
export function isStorable(date: Date): boolean {
  return date.getUTCFullYear() >= 1 && date.getUTCFullYear() <= 9999;
}
