import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mysql } from './dialects/mysql/index.ts';
import { postgres } from './dialects/postgres/index.ts';
import { sqlite } from './dialects/sqlite/index.ts';
import { readStatement } from './statement.ts';

const noise = fc.string({ unit: fc.constantFrom(...'?\'"`\\$-#/* a') });

test.each([sqlite, postgres, mysql])(
  '$name: whatever strings, names and comments hold, only placeholders count',
  (dialect) => {
    const escapes = dialect === mysql ? /['\\]/g : /'/g;
    const piece = fc.oneof(
      fc.constant('?'),
      noise.map((text) => `'${text.replace(escapes, '$&$&')}'`),
      noise.map(dialect.quote),
      noise.map((text) => `-- ${text}\n`),
      noise.map((text) => `/* ${text.replaceAll('*', '')} */`),
    );
    const property = fc.property(fc.array(piece), (pieces) => {
      let count = 0;
      const expected = pieces.map((text) => (text === '?' ? dialect.placeholder(++count) : text));
      expect(readStatement(`select ${pieces.join(' ')}`, dialect)).toMatchObject({
        sql: `select ${expected.join(' ')}`,
        parameterCount: count,
      });
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  },
);
