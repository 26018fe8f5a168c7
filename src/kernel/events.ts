import type { ServiceClass } from './token.ts';

/** A function that waits for one class of event. Make it with `listen()`. */
export class Listener {
  /** The class of the events. */
  readonly type: ServiceClass<object>;
  /** @internal */
  readonly handle: (event: never) => unknown;

  /** @internal */
  constructor(type: ServiceClass<object>, handle: (event: never) => unknown) {
    this.type = type;
    this.handle = handle;
  }
}

/** Declares a listener. Export it from a file in `definitions/`. */
export function listen<E extends object>(type: ServiceClass<E>, handle: (event: E) => unknown): Listener {
  return new Listener(type, handle);
}

/** Passes events, which are instances of any class, to those who listen for that class. */
export class Events {
  readonly #listeners = new Set<Listener>();
  readonly #deliveries = new Set<Promise<void>>();
  readonly #onFailure: (error: unknown, event: object) => void;

  /** @internal */
  constructor(onFailure: (error: unknown, event: object) => void) {
    this.#onFailure = onFailure;
  }

  /** Adds a listener, and returns the function that removes it. */
  on<E extends object>(type: ServiceClass<E>, handle: (event: E) => unknown): () => void {
    const listener = new Listener(type, handle);
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Calls every listener of the event's class. Resolves when all are done; one that fails is logged. */
  async emit(event: object): Promise<void> {
    const listeners = [...this.#listeners].filter(({ type }) => event instanceof type);
    await Promise.all(
      listeners.map((listener) => {
        const delivery = this.#deliver(listener, event).finally(() => this.#deliveries.delete(delivery));
        this.#deliveries.add(delivery);
        return delivery;
      }),
    );
  }

  /** @internal Resolves when no listener is running. */
  async idle(): Promise<void> {
    while (this.#deliveries.size > 0) await Promise.all(this.#deliveries);
  }

  async #deliver(listener: Listener, event: object): Promise<void> {
    try {
      await listener.handle(event as never);
    } catch (error) {
      this.#onFailure(error, event);
    }
  }
}
