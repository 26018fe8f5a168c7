import { KeelsonError } from '../kernel/index.ts';

type Value = string | number | bigint | boolean;
export type PathValues = Readonly<Record<string, Value>>;
export type QueryValues = Readonly<Record<string, Value | readonly Value[] | null | undefined>>;

const encoded = (value: Value): string => encodeURIComponent(String(value).toWellFormed());

/** Fills each `{name}` once, with its value escaped, and adds the query. */
export function buildUrl(template: string, values: PathValues, query: QueryValues = {}): string {
  const filled = template.replace(/\{(\w+)\}/g, (_, name: string) => {
    const value = Object.hasOwn(values, name) ? values[name] : undefined;
    if (value !== undefined && value !== null) return encoded(value);
    throw new KeelsonError('declaration_invalid', `The redirect to ${template} has no value for {${name}}.`);
  });
  const pairs = Object.entries(query).flatMap(([name, value]) =>
    [value ?? []].flat().map((item) => `${encoded(name)}=${encoded(item)}`),
  );
  if (pairs.length === 0) return filled;
  return filled.replace(/^[^#]*/, (start) => `${start}${start.includes('?') ? '&' : '?'}${pairs.join('&')}`);
}
