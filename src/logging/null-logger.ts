import { Logger } from './logger.ts';

/** A logger that writes nothing. An unknown channel has one. */
export class NullLogger extends Logger {
  constructor() {
    super(() => {});
  }

  /** @internal */
  override forChannel(): Logger {
    return this;
  }

  /** Always false. */
  override isEnabled(): boolean {
    return false;
  }
}
