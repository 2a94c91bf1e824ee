import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readValues, vectorOf } from '../../../src/columns/values.js';
import { flatVector } from '../../../src/columns/vector.js';
import { Converter } from '../../../src/csv/converter.js';
import { parseField } from '../../../src/csv/parse-field.js';
import * as types from '../../../src/types/data-type.js';
import { withWorkspace } from '../../support/workspace.js';
import { openCsv, readCsv, scanTable } from './read-csv.js';

const floatingNames = { nan: 'NaN', positiveInfinity: 'Inf', negativeInfinity: '-Inf' };
const RULES = { floatingNames, patterns: {}, timeZone: 'America/New_York' };

/** What the kernel makes of each text; undefined for those that it leaves. */
function runKernel(texts, type) {
  return withWorkspace(({ heap, scratch }) => {
    const converter = new Converter(RULES, scratch);
    const { values, leftOver } = converter.convertCommonForms(vectorOf(types.STRING, texts, scratch), type);
    const converted = readValues(flatVector(type, texts.length, values), texts.length, heap);
    for (const row of leftOver) converted[row] = undefined;
    return converted;
  });
}

/** The kernel converts at least `share` of the texts, each as the reference does, and errs on none of their typos. */
function expectAgreement(arbitrary, type, share, reference = (text) => parseField(text, type, RULES)) {
  const texts = fc.sample(arbitrary, 4000);
  const edits = fc.sample(fc.tuple(fc.nat(), fc.nat(1), fc.constantFrom('', ...'09+-.:/eETZ é')), texts.length);
  const typos = texts.map((text, i) => {
    const [place, removed, inserted] = edits[i];
    const at = place % (text.length + 1);
    return text.slice(0, at) + inserted + text.slice(at + removed);
  });
  const all = [...texts, ...typos];
  const converted = runKernel(all, type);
  expect(all.filter((text, i) => converted[i] !== undefined && !Object.is(converted[i], reference(text)))).toEqual([]);
  const isValid = (text) => reference(text) !== undefined;
  const done = converted.slice(0, texts.length).filter((value) => value !== undefined).length;
  expect(done).toBeGreaterThanOrEqual(share * texts.filter(isValid).length);
  expect(done).toBeGreaterThan(200);
}

const sign = fc.constantFrom('', '', '-', '+');
const digits = (minLength, maxLength) =>
  fc.string({ unit: fc.constantFrom(...'0012345678999'), minLength, maxLength, size: 'max' });
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(''));
const fraction = (most) => fc.oneof(fc.constant(''), joined(fc.constant('.'), digits(0, most)));
const numberOf = (text) => (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : undefined);

describe('the kernel', () => {
  test.each([
    [types.BYTE, 8],
    [types.SHORT, 16],
    [types.INTEGER, 32],
    [types.LONG, 64],
  ])('reads integers of %o as BigInt does', (type, bits) => {
    const bound = 2n ** BigInt(bits - 1);
    const edges = fc.constantFrom(bound, bound - 1n, -bound, -bound - 1n).map(String);
    const texts = fc.oneof(edges, joined(sign, digits(1, 19)), fc.bigInt(-bound, bound).map(String));
    expectAgreement(texts, type, 1, (text) => {
      if (!/^[+-]?\d+$/.test(text) || BigInt.asIntN(bits, BigInt(text)) !== BigInt(text)) return undefined;
      return bits === 64 ? BigInt(text) : Number(BigInt(text));
    });
  });

  test.each([
    [15, 2],
    [3, 0],
    [4, 4],
    [18, 9],
    [19, 0],
    [24, 18],
    [38, 18],
  ])('reads decimal(%i,%i)', (precision, scale) => {
    const whole = digits(0, Math.min(9, precision - scale + 1));
    expectAgreement(joined(sign, whole, fraction(10)), types.decimalType(precision, scale), 1);
  });

  test('reads doubles as Number does', () => {
    const anyBits = fc.noBias(fc.bigInt(0n, 2n ** 64n - 1n));
    const anyDouble = anyBits.map((bits) => new Float64Array(BigUint64Array.of(bits).buffer)[0]);
    const exponent = joined(fc.constantFrom('e', 'E'), fc.integer({ min: -345, max: 320 }));
    expectAgreement(anyDouble.map(String), types.DOUBLE, 0.99, numberOf);
    expectAgreement(joined(sign, digits(0, 9), fraction(10)), types.DOUBLE, 0.99, numberOf);
    expectAgreement(joined(sign, digits(1, 1), fraction(18), exponent), types.DOUBLE, 0.7, numberOf);
    expectAgreement(joined(fc.constant('0.0000'), digits(1, 19)), types.DOUBLE, 0.99, numberOf);
    // From 2^53 on, every other whole number lies exactly between two doubles.
    expectAgreement(fc.bigInt(2n ** 53n, 2n ** 55n).map(String), types.DOUBLE, 0.2, numberOf);
  });

  test('reads floats without rounding twice', () => {
    expectAgreement(joined(sign, digits(0, 7), fraction(12)), types.FLOAT, 0.98);
    expect(runKernel(['1.000000059604644776'], types.FLOAT)).toEqual([undefined]);
  });

  test('reads booleans', () => {
    expectAgreement(fc.mixedCase(fc.constantFrom('true', 'false')), types.BOOLEAN, 1);
  });

  const padded = (min, max, width = 2) => fc.integer({ min, max }).map((n) => String(n).padStart(width, '0'));
  const year = fc.oneof(padded(1, 9999, 4), fc.constantFrom('1900', '2000', '2024'));
  const dash = fc.constant('-');
  const date = joined(year, dash, padded(0, 13), dash, padded(0, 32));

  test('reads dates as Date does', () => {
    expectAgreement(date, types.DATE, 1, (text) => {
      const time = new Date(`${text}T00:00Z`);
      return time.toJSON()?.slice(0, 10) === text ? time.getTime() / 86_400_000 : undefined;
    });
  });

  test('reads timestamps', () => {
    const colon = fc.constant(':');
    const day = joined(fc.constantFrom('1969', '2024'), dash, padded(1, 12), dash, padded(1, 31));
    const minute = joined(day, fc.constantFrom(' ', 'T'), padded(0, 24), colon, padded(0, 60));
    const local = joined(
      minute,
      colon,
      padded(0, 60),
      fc.oneof(fc.constant(''), joined(fc.constant('.'), digits(1, 9))),
    );
    const offset = fc.oneof(fc.constant('Z'), joined(fc.constantFrom('+', '-'), padded(0, 19), colon, padded(0, 60)));
    const texts = fc.oneof(day, minute, local, joined(local, offset));
    expectAgreement(texts, types.TIMESTAMP, 1);
    expectAgreement(texts, types.TIMESTAMP_NTZ, 1);
  });
});

describe('rare forms', () => {
  test.each([
    ['int', ['+1', '00000000000000000000007', ' 1', '1.0', '1e2', '2147483648'], [1, 7, 1, null, null, null]],
    ['decimal(7,2)', ['1.005', '1e2', '1,000.5', '1,5', ' 1', '100000'], [101n, 10000n, 100050n, null, 100n, null]],
    ['decimal(38,0)', [`-${'9'.repeat(38)}`, '9'.repeat(39)], [1n - 10n ** 38n, null]],
    [
      'double',
      [' 1 ', '1d', 'NaN', '-Inf', 'Infinity', 'inf', '5e-324'],
      [1, 1, NaN, -Infinity, Infinity, null, 5e-324],
    ],
    ['boolean', ['True', 't', '1', ' true'], [true, null, null, true]],
    ['date', ['1970-1-2', '1970-01-03 03:04:05', '1970', '1970-02-30'], [1, 2, 0, null]],
    ['timestamp_ntz', ['1970-1-1 0:0:1', '1970-01-01T00:00:00+01:00'], [1_000_000n, null]],
    ['interval day', ['2', "INTERVAL '1' DAY", 'x'], [172_800_000_000n, 86_400_000_000n, null]],
    ['binary', ['ab'], [Uint8Array.of(97, 98)]],
  ])('of %s', async (type, texts, expected) => {
    const rows = await readCsv(texts.map((text) => `${text}|\n`).join('') + '|', { schema: `a ${type}`, sep: '|' });
    expect(rows.map(([value]) => value)).toEqual([...expected, null]);
  });

  test('of NaN and the infinities can be named, even by numbers', async () => {
    const options = { schema: 'a double', nanValue: '-999', positiveInf: 'up', negativeInf: 'down' };
    expect((await readCsv('-999\nup\ndown\nInf\n1.5', options)).flat()).toEqual([NaN, Infinity, -Infinity, null, 1.5]);
  });
});

test("a timestamp without an offset is in the session's zone", async () => {
  const text = '1970-01-01 00:00:00\n1970-1-1\n1970-01-01T00:00:00Z';
  const table = await openCsv(text, { schema: 'a timestamp' }, { 'spark.sql.session.timeZone': '-01:00' });
  expect((await scanTable(table)).flat()).toEqual([3_600_000_000n, 3_600_000_000n, 0n]);
});
