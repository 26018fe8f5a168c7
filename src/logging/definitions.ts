import { ConfigService } from '../config/index.ts';
import { Container, type Definition, define, ErrorReport, Events, inject } from '../kernel/index.ts';
import { ChannelManager } from './channel-manager.ts';
import { ConsoleLogger } from './console-logger.ts';
import { LogService } from './log-service.ts';
import { Logger } from './logger.ts';

function loggedEvents(): Events {
  const container = inject(Container);
  const log = (): LogService => container.get(LogService);
  const events = new Events((error, event) => {
    log().error('exception', `A listener for ${event.constructor.name} failed.`, { error });
  });
  events.on(ErrorReport, ({ message, code, request, stack }) =>
    log().error('exception', message, { code, request, stack }),
  );
  return events;
}

export const loggingDefinitions: readonly Definition[] = [
  define('channels.default', () => new ConsoleLogger()),
  define('channels.exception', () => new ConsoleLogger()),
  define(Logger, () => inject(ChannelManager).get('default')),
  define(Events, loggedEvents),
];

/** Warns of each configured channel that points at no definition, and so would be silent. */
export function warnOfSilentChannels(): void {
  const config = inject(ConfigService);
  for (const [channel, target] of Object.entries(config.get('logging.channels'))) {
    if (typeof target !== 'string' || inject(Container).has(target)) continue;
    const path = `logging.channels.${channel}`;
    const message = `${path} (${config.originOf(path)}): No definition exists for "${target}", so the channel is silent.`;
    new ConsoleLogger({ level: 'warning' }).warning(message);
  }
}
