import { ConfigService } from '../config/index.ts';
import { inject } from '../kernel/index.ts';
import { ChannelManager, ConsoleLogger, type Logger } from '../logging/index.ts';

/** Turns the channels that the settings send to a file to the console, so that a test sees their lines and the app's logs do not. */
export class TestChannels extends ChannelManager {
  readonly #diverted = new Map(
    Object.entries(inject(ConfigService).get('logging.channels')).flatMap(([channel, target]) =>
      typeof target !== 'string' && target.type === 'file'
        ? [[channel, new ConsoleLogger({ level: target.level }).forChannel(channel)]]
        : [],
    ),
  );

  override get(channel: string): Logger {
    return this.#diverted.get(channel) ?? super.get(channel);
  }
}
