import { isSecretName, isSecretSetting } from './secret-names.ts';

export const REDACTED = '[redacted]';

const URL_TAIL = /(?<![a-z\d+])([a-z][a-z\d+]{0,30}):\/\/([^\s"<>]+)/gi;
const AUTH_SCHEME = /\b(Bearer|Basic) (?![a-z]+\b(?![-.~+/=]))[\w.~+/=-]{8,}/g;
const FIELD_NAME = /(?<![\w-])([\w-]{1,64})\]?(?:\\?["'])?(?: ?=>? ?| ?: |(?<=["']):)/g;
const FIELD_VALUE = /\\".*?(?:\\"|$)|"(?:[^"\\]|\\.)*"?|'[^']*'?|[^\s&,;}]+/y;
const REST_OF_LINE = /[^\n]+/y;

/** What follows `scheme://`, without its password. A faulty URL counts too, so everything up to the last `@` is suspect. */
export function withoutPassword(scheme: string, tail: string): string {
  const at = tail.lastIndexOf('@');
  const isWeb = /^https?$/i.test(scheme);
  // In an address on the web, an @ after the host is part of the path.
  const end =
    isWeb && /^(?:[^/?#]*@)?[^/?#:@]*(?::\d+)?[/?#]/.test(tail) ? tail.lastIndexOf('@', tail.search(/[/?#]/)) : at;
  if (end < 0) return tail;
  const colon = tail.indexOf(':');
  if (colon >= 0 && colon < end) return tail.slice(0, colon + 1) + REDACTED + tail.slice(end);
  return isWeb ? REDACTED + tail.slice(end) : tail;
}

function endOfValue(text: string, start: number, isHeader: boolean): number {
  if (/[[{]/.test(text[start] ?? '')) {
    for (let at = start, depth = 0; at < text.length; at++) {
      depth += Number('[{'.includes(text[at] as string)) - Number(']}'.includes(text[at] as string));
      if (depth === 0) return at + 1;
    }
    return text.length;
  }
  const pattern = isHeader && !/["'\\]/.test(text[start] ?? '') ? REST_OF_LINE : FIELD_VALUE;
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : start;
}

function withoutNamedValues(text: string): string {
  let clean = '';
  let copied = 0;
  for (const { 0: lead, 1: name = '', index } of text.matchAll(FIELD_NAME)) {
    const isParameter = /[?&]/.test(text[index - 1] ?? '');
    if (index < copied || !(isParameter ? isSecretSetting(name) : isSecretName(name))) continue;
    const start = index + lead.length;
    const end = endOfValue(text, start, /authorization|cookie/i.test(name) && lead.endsWith(': '));
    if (end === start) continue;
    clean += text.slice(copied, start) + REDACTED;
    copied = end;
  }
  return clean + text.slice(copied);
}

/** The text without passwords in URLs, bearer tokens, and values that follow a secret's name. */
export function redactText(text: string): string {
  const clean = text.replace(
    URL_TAIL,
    (_, scheme: string, tail: string) => `${scheme}://${withoutPassword(scheme, tail)}`,
  );
  return withoutNamedValues(clean.replace(AUTH_SCHEME, `$1 ${REDACTED}`));
}
