export { Schedule } from './schedule.ts';
export { Scheduler } from './scheduler.ts';
export { taskMigrations } from './tasks-table.ts';
