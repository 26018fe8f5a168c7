export { ChannelManager } from './channel-manager.ts';
export { ConsoleLogger } from './console-logger.ts';
export { ConsoleOutput } from './console-output.ts';
export { loggingDefinitions, warnOfSilentChannels } from './definitions.ts';
export { FileLogger, type FileLoggerOptions } from './file-logger.ts';
export type { LogContext, LogLevel, LogRecord, LogWriter } from './log-record.ts';
export { LogService } from './log-service.ts';
export { Logger, type LoggerOptions } from './logger.ts';
export { NullLogger } from './null-logger.ts';
