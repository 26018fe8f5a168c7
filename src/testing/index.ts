export { createTestApp, type TestAppOptions } from './create-test-app.ts';
export type { TestApp, TestRequest } from './test-app.ts';
export type { TestResponse } from './test-response.ts';
