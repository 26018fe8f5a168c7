import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SAVED_AS } from '../../test/support/encodings.ts';
import { parseEnvFile } from './env-file.ts';

const parse = (content) => Object.fromEntries(parseEnvFile(Buffer.from(content), '.env'));

test.each([
  ['A=red#42', 'red#42'],
  ['A="red #42"', 'red #42'],
  ['A=red # note', 'red'],
  ["A='blue$moon!7'", 'blue$moon!7'],
  ['A=blue$moon', 'blue$moon'],
  ['A=#fff', '#fff'],
  ['A= # nothing', ''],
  ['  A =  two words  ', 'two words'],
  ['A=a=b==', 'a=b=='],
  ["A=it's", "it's"],
  ['A="a\\nb \\"c\\" \\d" # note', 'a\nb "c" \\d'],
  ["A='C:\\new\\'", 'C:\\new\\'],
  ['A=C:\\new', 'C:\\new'],
  ['A=1\nA=2', '2'],
])('%s gives %j', (line, value) => {
  expect(parse(line)).toEqual({ A: value });
});

test.each(Object.entries(SAVED_AS))('a file saved as %s reads the same', (_, save) => {
  const text = 'NAME=Zoë\n\n# note\nexport PORT=80\nKEY="-----BEGIN-----\nab#c\n-----END-----"\nLAST=x';
  expect(parse(save(text))).toEqual({
    NAME: 'Zoë',
    PORT: '80',
    KEY: '-----BEGIN-----\nab#c\n-----END-----',
    LAST: 'x',
  });
});

test.each([
  ['A=1\nhunter2', 'line 2: expected NAME=value'],
  ['A=1\n\nB="hunter2\nC=3', 'line 3: the value of B opens a " that is never closed'],
  ["B='hunter2's'", "line 1: text follows the closing ' of B"],
  [Buffer.from('A=1\nB=hunter2ü', 'latin1'), 'line 2: the value of B is not valid UTF-8'],
])('a fault is named by its line, without the value: %j', (content, message) => {
  expect(() => parse(content)).toThrow(`.env, ${message}`);
  expect(() => parse(content)).not.toThrow('hunter2');
});

test('a legacy code page does no harm in a comment', () => {
  expect(parse(Buffer.from('# Größe\nA=1 # groß', 'latin1'))).toEqual({ A: '1' });
});

test('any text survives in double quotes', () => {
  const text = fc.string({
    unit: fc.oneof(fc.constantFrom(...'"\'\\#$\n\r ='), fc.string({ unit: 'grapheme', maxLength: 1 })),
  });
  const quote = (value) => `"${value.replace(/["\\]/g, '\\$&').replaceAll('\r', '\\r')}"`;
  const property = fc.property(text, text, (a, b) => {
    expect(parse(`A=${quote(a)}\nexport B = ${quote(b)} # "note"\n`)).toEqual({ A: a, B: b });
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
