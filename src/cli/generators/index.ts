export { endpointFiles } from './endpoint.ts';
export { entityFiles } from './entity.ts';
export { jobFiles } from './job.ts';
export { type NewFiles, writeNewFiles } from './new-files.ts';
export { pageFiles } from './page.ts';
export { taskFiles } from './task.ts';
