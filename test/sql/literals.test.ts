import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseExpression } from '../../src/sql/parse.js';
import { catalogString } from '../../src/types/type-names.js';
import { errorOf, settings, settingsWith } from './outline.js';

function literal(text, using = settings) {
  const { type, value } = parseExpression(text, using);
  return [catalogString(type), value];
}

const HOUR = 3_600_000_000n;

test.each([
  ['2147483647', 'int', 2147483647],
  ['-2147483648', 'int', -2147483648],
  ['-0', 'int', 0],
  ['2147483648', 'bigint', 2147483648n],
  ['- 9223372036854775808', 'bigint', -(2n ** 63n)],
  ['9223372036854775808', 'decimal(19,0)', 2n ** 63n],
  ['-128y', 'tinyint', -128],
  ['1S', 'smallint', 1],
  ['1l', 'bigint', 1n],
  ['001.10', 'decimal(3,2)', 110n],
  ['-.001', 'decimal(3,3)', -1n],
  ['0.00', 'decimal(2,2)', 0n],
  ['1.', 'decimal(1,0)', 1n],
  ['1e2BD', 'decimal(3,0)', 100n],
  ['1.5e-3bd', 'decimal(4,4)', 15n],
  ['1.e2', 'double', 100],
  ['-0d', 'double', -0],
  ['0.1f', 'float', Math.fround(0.1)],
  ['nUll', 'void', null],
  ['False', 'boolean', false],
  [`'it''s' " ""so"" " '"'`, 'string', `it's "so" "`],
  [String.raw`'\n\t\0\Z\\\'\q\101\u00e9\U0001F600'`, 'string', "\n\t\0\x1a\\'qAé😀"],
  [String.raw`'\%\_'`, 'string', String.raw`\%\_`],
  [String.raw`r'a\' R"\n"`, 'string', String.raw`a\\n`],
  ["'-- /* ;'", 'string', '-- /* ;'],
  ["x'aBc'", 'binary', Uint8Array.of(0x0a, 0xbc)],
  ["X''", 'binary', Uint8Array.of()],
  ["date '1970-1-11'", 'date', 10],
  ["DATE 'epoch'", 'date', 0],
  ["timestamp '1970-01-01 03:00:00+01:00'", 'timestamp', 2n * HOUR],
  ["timestamp_ntz '1970-01-01 03:00:00+01:00'", 'timestamp_ntz', 3n * HOUR],
  ["interval '3' month", 'interval month', 3],
  ['interval 1 year -2 months', 'interval year to month', 10],
  ["interval -'1-2' year to month", 'interval year to month', -14],
  ["interval -'-1' day", 'interval day', 24n * HOUR],
  ['interval 1 week', 'interval day', 168n * HOUR],
  ['interval 1 hour 2 milliseconds', 'interval hour to second', HOUR + 2000n],
  ['interval 1.5 seconds', 'interval second', 1_500_000n],
  ["interval '1 2' day to hour", 'interval day to hour', 26n * HOUR],
  ["interval '2 hours 1 day'", 'interval day to hour', 26n * HOUR],
])('%s is a %s', (text, type, value) => {
  expect(literal(text)).toEqual([type, value]);
});

test('TIMESTAMP follows the settings, unless the text names a zone', () => {
  const paris = { 'spark.sql.session.timeZone': 'Europe/Paris' };
  const local = settingsWith({ ...paris, 'spark.sql.timestampType': 'TIMESTAMP_NTZ' });
  expect(literal("timestamp '1970-01-01 03:00:00'", settingsWith(paris))).toEqual(['timestamp', 2n * HOUR]);
  expect(literal("timestamp '1970-01-01 03:00:00'", local)).toEqual(['timestamp_ntz', 3n * HOUR]);
  expect(literal("timestamp '1970-01-01 03:00:00Z'", local)).toEqual(['timestamp', 3n * HOUR]);
});

test('now and tomorrow are read from the clock', () => {
  const before = Date.now();
  const [[, now], [, tomorrow]] = [literal("timestamp 'now'"), literal("date 'Tomorrow'")];
  expect(Number(now / 1000n)).toSatisfy((time) => time >= before && time <= Date.now());
  expect([before, Date.now()].map((time) => Math.floor(time / 86_400_000) + 1)).toContain(tomorrow);
});

test.each([
  ['128Y', 'INVALID_NUMERIC_LITERAL_RANGE'],
  ['9223372036854775808L', 'INVALID_NUMERIC_LITERAL_RANGE'],
  ['1e309', 'INVALID_NUMERIC_LITERAL_RANGE'],
  ['-3.5e38f', 'INVALID_NUMERIC_LITERAL_RANGE'],
  ['9'.repeat(39), 'DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION'],
  ['1e999999999999bd', 'DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION'],
  ["x'zz'", 'INVALID_TYPED_LITERAL'],
  ["date '2023-02-29'", 'INVALID_TYPED_LITERAL'],
  ["interval '1'", 'INVALID_TYPED_LITERAL'],
  ["name 'a'", 'UNSUPPORTED_TYPED_LITERAL'],
  ['interval 1 year 2 days', 'INVALID_INTERVAL_LITERAL'],
  ["interval '1 day 2' hours", 'INVALID_INTERVAL_LITERAL'],
  ['interval 1 day to hour', 'INVALID_INTERVAL_LITERAL'],
  ["interval '1 2' day to hour 3 minutes", 'INVALID_INTERVAL_LITERAL'],
  ['interval 1.5 day', 'INVALID_INTERVAL_FORMAT.INVALID_FRACTION'],
  ['interval 1 nanosecond', 'INVALID_INTERVAL_FORMAT.INVALID_UNIT'],
  ['interval 178956971 year', 'INVALID_INTERVAL_FORMAT.ARITHMETIC_EXCEPTION'],
  ['interval 106751992 day', 'INTERVAL_ARITHMETIC_OVERFLOW.IN_LITERAL'],
  ["interval '1' day to year", 'INVALID_INTERVAL_FORMAT.UNSUPPORTED_FROM_TO_EXPRESSION'],
  ["interval '1' year to month", 'INVALID_INTERVAL_FORMAT.UNMATCHED_FORMAT_STRING'],
])('%s raises %s', (text, condition) => {
  expect(errorOf(`SELECT ${text}`)?.condition).toBe(condition);
});

test('any text survives quoting', () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...'\'"`\\%_nu01\n*/- é😀') }), (text) => {
      expect(literal(`'${text.replace(/['\\]/g, '\\$&')}'`)).toEqual(['string', text]);
      expect(literal(`"${text.replace(/["\\]/g, '$&$&')}"`)).toEqual(['string', text]);
      expect(parseExpression(`\`${text.replaceAll('`', '``')}\``, settings).parts).toEqual([text]);
    }),
  );
});

test('any finite double survives printing', () => {
  fc.assert(
    fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (value) => {
      fc.pre(value !== 0);
      expect(literal(`${value}D`)).toEqual(['double', value]);
    }),
  );
});
