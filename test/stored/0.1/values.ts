// What was stored, and so what must come back.
import type { InputOf } from 'keelson';

export const TEXT = 'Grüße, "世界" <&> 😀';
export const BYTES = Uint8Array.from({ length: 256 }, (_, index) => index);
/** In seconds: about the longest that a job can be delayed. */
export const DECADE = 3650 * 86_400;
export const PASSWORD = 'correct stored horse, ünïcode';
export const RICH = {
  at: new Date('2031-03-09T14:05:06.789Z'),
  big: 2n ** 63n - 1n,
  bytes: BYTES,
  tree: { list: [1, 0.5, TEXT, null, true], empty: {} },
};

const FULL = {
  a_tinyint: -128,
  a_smallint: -32_768,
  a_mediumint: 8_388_607,
  a_int: 2_147_483_647,
  a_bigint: RICH.big,
  a_float: 0.1,
  a_double: -1.234_567_890_123_456_7e300,
  a_decimal: '-12345678901234567890123456.7800',
  a_numeric: '0.10',
  a_boolean: true,
  a_char: 'de',
  a_varchar: TEXT,
  a_tinytext: '',
  a_text: `${TEXT}\r\n\t'\\`,
  a_mediumtext: '007',
  a_longtext: 'null',
  a_enum: 'final',
  a_set: ['a', 'c'],
  a_date: '1969-07-20',
  a_time: '23:59:58',
  a_datetime: RICH.at,
  a_timestamp: new Date('2100-01-01T00:00:00Z'),
  a_json: RICH.tree,
  a_binary: BYTES.slice(-2),
  a_varbinary: BYTES.slice(0, 8),
  a_tinyblob: new Uint8Array(),
  a_blob: BYTES,
  a_mediumblob: BYTES.slice(0, 1),
  a_longblob: BYTES.slice(128),
} satisfies Required<Omit<InputOf<'samples'>, 'id'>>;
const EMPTY = Object.fromEntries(Object.keys(FULL).map((column) => [column, null]));

export const SAMPLES: InputOf<'samples'>[] = [
  FULL,
  EMPTY,
  { ...EMPTY, a_bigint: -(2n ** 63n), a_boolean: false, a_set: [], a_json: '1' },
];
