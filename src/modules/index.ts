export { AppModule, appModule } from './app-module.ts';
export { Command, command, type Terminal } from './command.ts';
