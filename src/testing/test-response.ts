import type { Response } from 'light-my-request';

/** An answer to a test's request, already read in full. */
export class TestResponse {
  readonly status: number;
  readonly headers = new Headers();
  readonly bytes: Uint8Array;
  readonly text: string;

  /** @internal */
  constructor({ statusCode, headers, rawPayload, payload }: Response) {
    this.status = statusCode;
    this.bytes = rawPayload;
    this.text = payload;
    for (const [name, values = []] of Object.entries(headers)) {
      for (const value of [values].flat()) this.headers.append(name, String(value));
    }
  }

  /** The body, read as JSON. */
  // biome-ignore lint/suspicious/noExplicitAny: a test reads into the answer, and its assertions are the check
  get json(): any {
    try {
      return JSON.parse(this.text);
    } catch {
      throw new Error(`The answer (${this.status}) is not JSON: ${this.text.slice(0, 200)}`);
    }
  }
}
