import type { User } from '../http/index.ts';
import { toJson } from '../kernel/index.ts';

type Value = string | number | boolean | File;

/** A form's fields. As in a browser, false sends nothing, and a list sends its name once for each item. */
export type TestForm = FormData | URLSearchParams | Readonly<Record<string, Value | readonly Value[]>>;

/** What a test can put in a request. */
export interface TestRequest {
  readonly headers?: Readonly<Record<string, string>>;
  /** Sent as JSON, with its content type. */
  readonly json?: unknown;
  /** Sent as a browser sends a form: as multipart if it is `FormData` or has a file, else URL-encoded. */
  readonly form?: TestForm;
  /** Has the session of this user, with its CSRF token. The `Authenticator` is not asked. */
  readonly as?: User;
  /** Sent as it is. */
  readonly body?: string | Uint8Array;
}

function entriesOf(form: TestForm): [name: string, value: string | File][] {
  if (form instanceof FormData || form instanceof URLSearchParams) return [...form];
  return Object.entries(form).flatMap(([name, values]) =>
    [values]
      .flat()
      .filter((value) => value !== false)
      .map((value): [string, string | File] => [name, value instanceof File ? value : String(value)]),
  );
}

/** The form in the class that has its encoding, with the fields of `first` before its own. */
export function encodable(form: TestForm, first: TestForm = {}): FormData | URLSearchParams {
  const entries = [...entriesOf(first), ...entriesOf(form)];
  const isMultipart = form instanceof FormData || entries.some(([, value]) => value instanceof File);
  const fields = isMultipart ? new FormData() : new URLSearchParams();
  for (const [name, value] of entries) fields.append(name, value as string);
  return fields;
}

export async function bodyOf({ json, form, body }: TestRequest): Promise<[type: string | null, payload?: Buffer]> {
  if (json !== undefined) return ['application/json', Buffer.from(toJson(json))];
  if (!form) return [null, body === undefined ? undefined : Buffer.from(body)];
  const encoded = new Response(encodable(form));
  return [encoded.headers.get('content-type'), Buffer.from(await encoded.arrayBuffer())];
}
