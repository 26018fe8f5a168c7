import { expect, test } from 'vitest';
import { testApp } from '../../test/support/apps.ts';
import { Database, ErrorReport, Events, inject, VerifyError, verify } from '../index.ts';

const FAILING = {
  'api/reset.ts': `import { endpoint, env, verify } from 'keelson';
    export default endpoint({ path: '/reset/:token', handle: function guardedHandler() { verify(false, 'Bad key ' + env('STRIPE_KEY')); } });`,
  '.env': 'STRIPE_KEY=sk_live_abcdef',
};

test('verify passes what is truthy and throws for the rest, also outside an app', () => {
  expect(verify(1)).toBeUndefined();
  for (const falsy of [false, 0, '', null, undefined]) expect(() => verify(falsy, 'broken')).toThrow(VerifyError);
});

test.each([false, true])('the report has the stack and the request but no secret, with debug %s', async (debug) => {
  const app = await testApp(FAILING, { config: { app: { debug } }, env: { NODE_ENV: 'production' } });
  const headers = { cookie: 'session=cookie-value', authorization: 'Bearer header-value' };
  const answer = await app.post(
    '/reset/path-value?page=2&api%5Fkey=query-value',
    { password: 'body-value' },
    { headers },
  );

  expect(answer.status).toBe(500);
  expect(app.reports).toHaveLength(1);
  const [report] = app.reports;
  expect(report).toMatchObject({ name: 'VerifyError', code: 'verify_failed', message: 'Bad key [redacted]' });
  expect(report.stack.split('\n')[1]).toMatch(/guardedHandler.*reset\.ts:2/);
  expect(report.request).toMatchObject({
    id: answer.headers.get('x-request-id'),
    method: 'POST',
    url: '/reset/[redacted]?page=2&api%5Fkey=[redacted]',
  });
  expect(app.logs.filter(({ channel }) => channel === 'exception')).toHaveLength(1);
  expect(JSON.stringify([app.reports, app.logs, answer.text])).not.toMatch(/-value|sk_live/);
});

test('catching the error does not take back the report', async () => {
  const app = await testApp();
  expect(() => app.run(() => verify(false, 'caught'))).toThrow('caught');
  expect(app.reports).toMatchObject([{ message: 'caught', request: undefined }]);
});

test('a listener in definitions/ takes the report, and what it writes survives the rollback', async () => {
  const app = await testApp({
    'definitions/alerts.ts': `import { Database, ErrorReport, inject, listen } from 'keelson';
      export const store = listen(ErrorReport, ({ message }) => inject(Database).query('insert into faults values (?)', [message]));`,
  });
  const db = app.run(() => inject(Database));
  await db.query('create table faults (message text)');
  await expect(db.transaction(() => verify(false, 'kept'))).rejects.toThrow('kept');
  await app.run(() => inject(Events).idle());
  expect(await db.query('select * from faults')).toEqual([{ message: 'kept' }]);
});

test('a listener that fails is logged once, and the others still run', async () => {
  const app = await testApp(FAILING);
  const heard = [];
  const events = app.run(() => inject(Events));
  events.on(ErrorReport, async () => verify(false, 'the listener is broken'));
  events.on(ErrorReport, (report) => heard.push(report.code));
  events.on(ErrorReport, () => heard.push('removed'))();

  expect((await app.get('/reset/x')).status).toBe(500);
  await events.idle();
  expect(heard).toEqual(['verify_failed']);
  expect(app.logs.filter(({ message }) => message === 'A listener for ErrorReport failed.')).toHaveLength(1);
});
