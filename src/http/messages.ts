import { Signer } from '../crypto/index.ts';
import { inject, KeelsonError } from '../kernel/index.ts';
import { currentExchange } from './current-caller.ts';
import type { Exchange } from './exchange.ts';

const COOKIE = 'keelson_messages';
const PURPOSE = 'keelson.messages';
const LIFETIME = 300;
/** Browsers keep a cookie of up to 4,096 bytes. */
const LONGEST_COOKIE = 3800;

/** A note for the next page, such as that a form was saved. */
export interface Message {
  /** Decides how it looks. */
  readonly type: 'success' | 'info' | 'warning' | 'error';
  /** The message itself, as plain text. */
  readonly text: string;
  /** A second, quieter line. */
  readonly extra?: string;
}

/** Carries messages across a redirect, in a signed cookie. */
export class Messages {
  readonly #signer = inject(Signer);
  readonly #waiting = new WeakMap<Exchange, Message[]>();

  /** Adds a message for the next page. When there are more than a cookie holds, the oldest go. */
  addMessage(type: Message['type'], text: string, extra?: string): void {
    const cut = (part: string): string => String(part).slice(0, 400);
    const exchange = this.#exchange();
    const messages = [...this.#read(exchange), { type, text: cut(text), ...(extra && { extra: cut(extra) }) }];
    while (this.#pack(messages).length > LONGEST_COOKIE) messages.shift();
    this.#write(exchange, messages);
  }

  /** The messages that wait, which are then gone. */
  take(): Message[] {
    const exchange = this.#exchange();
    const messages = this.#read(exchange);
    if (messages.length === 0) return messages;
    this.#write(exchange, []);
    exchange.isPersonal = true;
    return messages;
  }

  #read(exchange: Exchange): Message[] {
    const waiting = this.#waiting.get(exchange);
    if (waiting || !exchange.request.headers.cookie?.includes(COOKIE)) return waiting ?? [];
    return JSON.parse(this.#signer.verify(exchange.request.cookies[COOKIE], PURPOSE) ?? '[]');
  }

  #write(exchange: Exchange, messages: Message[]): void {
    const { cookies } = exchange.response;
    cookies.splice(0, Infinity, ...cookies.filter((line) => !line.startsWith(`${COOKIE}=`)));
    exchange.response.cookie(COOKIE, messages.length > 0 ? this.#pack(messages) : null, { maxAge: LIFETIME });
    this.#waiting.set(exchange, messages);
  }

  #pack(messages: Message[]): string {
    return this.#signer.sign(JSON.stringify(messages), PURPOSE);
  }

  #exchange(): Exchange {
    const exchange = currentExchange('Messages');
    if (exchange) return exchange;
    throw new KeelsonError('no_app_context', 'Messages travel in a cookie, so they can only be used during a request.');
  }
}
