import type { IncomingMessage, ServerResponse } from 'node:http';
import { inject, KeelsonError, type RequestInfo, requireContext, runInContext } from '../kernel/index.ts';
import { Uploads } from './files/uploads.ts';
import { HttpResponse } from './http-response.ts';
import { Authenticator, type Caller, type Identity } from './identity.ts';
import type { BodyLimits } from './input/body-limits.ts';
import { parseForm } from './input/form-fields.ts';
import { isFormType, type ReadBody, readBody, requireWithin } from './input/read-body.ts';
import { RequestLanguage } from './request-language.ts';
import { onlyReads } from './request-traits.ts';

/** What the context holds under `caller`. */
export interface Scene {
  caller(): Caller | Promise<Caller>;
  readonly exchange: Exchange | undefined;
}

const asVisitor = (): null => null;

function checked(identity: Identity | null | undefined): Identity | null {
  if (!identity) return null;
  const { user, via } = identity;
  const isProven =
    via === 'apiKey' || (via === 'session' && typeof identity.csrfToken === 'string' && identity.csrfToken !== '');
  if (isProven && user?.id !== undefined && Array.isArray(user.groups) && Array.isArray(user.rights)) return identity;
  const message =
    "The Authenticator must return null, { user, via: 'apiKey' } or { user, via: 'session', csrfToken }, and a user needs an id, groups and rights.";
  throw new KeelsonError('declaration_invalid', message);
}

/** One request on its way to an answer. Its identity, query and body are each read once, when first needed. */
export class Exchange implements Scene {
  readonly request: RequestInfo;
  /** What handlers and middleware set here goes on the answer, whatever that turns out to be. */
  readonly response = new HttpResponse();
  /** The responses that were made for it. The streams of those that are not sent must be closed. */
  readonly drafts = [this.response];
  readonly raw: IncomingMessage;
  /** Work that has outlived its time limit, and may still be reading the uploads. */
  overdue: Promise<unknown> | undefined;
  uploads: Uploads | undefined;
  /** Whether the answer holds something for this client alone, whatever its headers say. */
  isPersonal = false;
  /** The language, once anything has depended on it. */
  spoken: string | undefined;
  readonly #out: ServerResponse;
  readonly #fieldLimit: number;
  #identity: Identity | null | Promise<Identity | null> | undefined;
  #isLanguageFinal = false;
  #query: Record<string, unknown> | undefined;
  #body: Promise<ReadBody | undefined> | undefined;
  #abort: AbortController | undefined;

  constructor(
    request: RequestInfo,
    raw: IncomingMessage,
    out: ServerResponse,
    fieldLimit: number,
    identity?: Identity,
  ) {
    this.request = request;
    this.raw = raw;
    this.#out = out;
    this.#fieldLimit = fieldLimit;
    this.#identity = identity;
  }

  get exchange(): Exchange {
    return this;
  }

  caller(): Identity | null | Promise<Identity | null> {
    if (this.#identity !== undefined) return this.#identity;
    // The authenticator's own calls are a visitor's, and its work is no part of a transaction that happens to ask first.
    const { container, request, speaker, trail } = requireContext('The Authenticator');
    const context = { container, request, speaker, trail, caller: { caller: asVisitor, exchange: this } };
    const found = runInContext(context, () => container.get(Authenticator).authenticate(this.request));
    const settle = (identity: Identity | null): Identity | null => {
      this.#identity = checked(identity);
      return this.#identity;
    };
    this.#identity = found instanceof Promise ? found.then(settle) : settle(found);
    return this.#identity;
  }

  /** Undefined until `caller()` has found it. */
  get identity(): Identity | null | undefined {
    return this.#identity instanceof Promise ? undefined : this.#identity;
  }

  get language(): string {
    if (this.#isLanguageFinal && this.spoken) return this.spoken;
    this.#isLanguageFinal = this.identity !== undefined;
    this.spoken = inject(RequestLanguage).choose(this.request, this.identity?.user);
    return this.spoken;
  }

  get query(): Record<string, unknown> {
    const { url } = this.request;
    this.#query ??= url.includes('?') ? parseForm(url.slice(url.indexOf('?') + 1), this.#fieldLimit) : {};
    return this.#query;
  }

  /** Undefined when there is none. A later call may have tighter limits than the one that read it. */
  body(limits: BodyLimits): Promise<ReadBody | undefined> | undefined {
    const { method, headers } = this.request;
    if (onlyReads(method)) return undefined;
    if (this.#body) return this.#body.then((body) => body && requireWithin(body, limits));
    if (!headers['transfer-encoding'] && !Number(headers['content-length']) && !isFormType(headers['content-type']))
      return undefined;
    this.#body = readBody(this.raw, limits, () => {
      this.uploads = new Uploads();
      return this.uploads;
    });
    return this.#body;
  }

  /** Aborts when the client has gone, or the time for the handler is up. */
  get signal(): AbortSignal {
    if (!this.#abort) {
      this.#abort = new AbortController();
      const abortIfCut = (): void => void (this.#out.writableFinished || this.abort());
      if (this.#out.destroyed) abortIfCut();
      else this.#out.once('close', abortIfCut);
    }
    return this.#abort.signal;
  }

  /** Whether the error only says that the client has gone, which is no fault of the app's. */
  isFarewell(error: unknown): boolean {
    return error instanceof DOMException && error === this.#abort?.signal.reason;
  }

  abort(reason?: Error): void {
    this.#abort ??= new AbortController();
    this.#abort.abort(reason);
  }
}
