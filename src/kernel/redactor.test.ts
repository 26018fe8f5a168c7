import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Redactor } from './redactor.ts';

const redactor = new Redactor();

test.each([
  ['postgres://ann:tea@five@db/app failed', 'postgres://ann:[redacted]@db/app failed'],
  ['postgres://ann:tea?five@db/app', 'postgres://ann:[redacted]@db/app'],
  ['redis://:12345@cache:6379', 'redis://:[redacted]@cache:6379'],
  ['sent Bearer eyJhbGci.x-y_z', 'sent Bearer [redacted]'],
  ['smtp://me@example.com:abc@mail:25', 'smtp://me@example.com:[redacted]@mail:25'],
  ['redis://:123/abc@cache:6379', 'redis://:[redacted]@cache:6379'],
  ['https://abc@example.com/a@b?key=def', 'https://[redacted]@example.com/a@b?key=[redacted]'],
  ['authorization: Token abc\nCookie: a=b; c=d\nAccept: x', 'authorization: [redacted]\nCookie: [redacted]\nAccept: x'],
  ["{ password: 'a b', n: 1 } user[password]=abc", '{ password: [redacted], n: 1 } user[password]=[redacted]'],
  ['{"tokens":["a","b"],"n":1}', '{"tokens":[redacted],"n":1}'],
  ['"{\\"secret\\":\\"a b\\"}"', '"{\\"secret\\":[redacted]}"'],
  ['/login?user=ann&password=hunter2&next=/', '/login?user=ann&password=[redacted]&next=/'],
  ['{"accessToken": "a \\" b", "n": 1}', '{"accessToken": [redacted], "n": 1}'],
])('%s loses its secret', (text, clean) => {
  expect(redactor.text(text)).toBe(clean);
});

test.each(['http://localhost:3000/users/ann@example.com', 'Basic authentication failed', 'passengers=3 compass=north'])(
  '%s stays whole',
  (text) => expect(redactor.text(text)).toBe(text),
);

test('fields are hidden by name, at any depth and in any spelling', () => {
  const value = {
    user: { name: 'ann', newPassword: 'a', list: [{ 'X-API-Key': 'b' }] },
    headers: new Headers({ cookie: 'c', accept: '*/*' }),
    map: new Map([['refresh_token', 'd']]),
    key: 'cache-key',
  };
  expect(redactor.value(value)).toEqual({
    user: { name: 'ann', newPassword: '[redacted]', list: [{ 'X-API-Key': '[redacted]' }] },
    headers: { accept: '*/*', cookie: '[redacted]' },
    map: { refresh_token: '[redacted]' },
    key: 'cache-key',
  });
  expect(value.user.newPassword).toBe('a');
});

test('an error keeps its message, code and cause, and drops what a driver attached', () => {
  const error = Object.assign(new Error('outer', { cause: new TypeError('inner') }), { code: 'X', sql: 'private' });
  expect(redactor.value(error)).toEqual({
    name: 'Error',
    message: 'outer',
    code: 'X',
    stack: expect.any(String),
    cause: { name: 'TypeError', message: 'inner', stack: expect.any(String) },
  });
});

test('loops, huge values and faulty getters are cut short', () => {
  const loop = {
    big: 2n ** 64n,
    bytes: Buffer.alloc(9),
    faulty: {
      get field() {
        throw new Error('no');
      },
    },
  };
  loop.self = loop;
  expect(redactor.value(loop)).toEqual({
    big: '18446744073709551616',
    bytes: '[9 bytes]',
    faulty: '[unreadable]',
    self: '[circular]',
  });
  expect(redactor.value(new Array(1e6).fill(1))).toHaveLength(1000);
  expect(redactor.text('a'.repeat(1e7)).length).toBeLessThan(17_000);
});

test('any value becomes JSON, and a known secret never survives', () => {
  const knowing = new Redactor();
  knowing.addSecret('tea@five!');
  const anything = fc.anything({
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
  });
  const property = fc.property(anything, fc.string(), (value, text) => {
    const json = JSON.stringify(knowing.value([value, `${text}tea@five!${text}`, `${text}tea%40five!`]));
    expect(json).not.toMatch(/tea(@|%40)five!/);
  });
  fc.assert(property, { seed: 1 });
});
