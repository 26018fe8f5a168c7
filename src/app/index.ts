export { App } from './app.ts';
export { type AppOptions, createApp } from './create-app.ts';
export { TaskRunner } from './task-runner.ts';
