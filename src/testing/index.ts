export { createTestApp, type TestAppOptions } from './create-test-app.ts';
export type { TestApp } from './test-app.ts';
export type { TestRequest } from './test-request.ts';
export type { TestResponse } from './test-response.ts';
