import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DATE, TIMESTAMP } from '../../../src/types/data-type.js';
import { compileDatePattern } from '../../../src/types/date-pattern/index.js';
import { openCsv, readCsv } from './read-csv.js';

test.each([
  ['STOP_AT_DELIMITER', ['"a""b', 'c"'], ['"a" b', '1']],
  ['STOP_AT_CLOSING_QUOTE', ['a""b,c', '1'], ['a" b,1', null]],
  ['BACK_TO_DELIMITER', ['a"b,c', '1'], ['"a" b', '1']],
  ['SKIP_VALUE', [null, 'c"'], [null, '1']],
])('unescapedQuoteHandling %s reads as in Spark', async (unescapedQuoteHandling, ...rows) => {
  const options = { unescapedQuoteHandling, multiLine: false, schema: 'a string, b string' };
  expect(await readCsv('"a""b,c",1\n"a" b,1', options)).toEqual(rows);
});

test.each([
  [{ unescapedQuoteHandling: 'RAISE_ERROR' }, /CSV_STRAY_QUOTE.*line 2 of/],
  [{ maxColumns: 2, mode: 'PERMISSIVE' }, /line 2 of.*"maxColumns"/],
  [{ maxCharsPerColumn: 3 }, /line 2 of.*"maxCharsPerColumn"/],
])('%o refuses a record', async (options, message) => {
  await expect(readCsv('ééé,b\n"a"bc,2,3', options)).rejects.toThrow(message);
});

test('another character can escape the escape', async () => {
  expect(await readCsv(String.raw`"a#\","b\"c"`, { charToEscapeQuoteEscaping: '#' })).toEqual([['a\\', 'b"c']]);
});

test('without column pruning, any column makes a record malformed', async () => {
  const options = { schema: 'a int, b int', mode: 'DROPMALFORMED', columnPruning: false };
  expect(await readCsv('1,x\n2,3', options, { fields: [0] })).toEqual([[2]]);
});

test('patterns give types, and have no fallback unless it is asked for', async () => {
  const options = { dateFormat: 'd MMMM yy', timestampFormat: 'dd.MM.yyyy HH', locale: 'fr-FR' };
  const { schema } = await openCsv('2 janvier 24,02.01.1970 01,2024-01-02', { ...options, inferSchema: true });
  expect(schema.fields.map(({ dataType }) => dataType.kind)).toEqual(['date', 'timestamp', 'string']);
  const dates = { dateFormat: 'dd/MM/yyyy', schema: 'a date' };
  expect((await readCsv('02/01/1970\n1970-01-03', dates)).flat()).toEqual([1, null]);
  expect((await readCsv('1970-01-03', { ...dates, enableDateTimeParsingFallback: true })).flat()).toEqual([2]);
  expect(await readCsv('1970 01', { timestampNTZFormat: 'yyyy HH', schema: 'a timestamp_ntz' })).toEqual([
    [3_600_000_000n],
  ]);
});

test('a time of day is read by its pattern, to the precision of its type', async () => {
  expect(await readCsv('00-00-01.259\n25-00-00.000', { timeFormat: 'HH-mm-ss.SSS', schema: 'a time(2)' })).toEqual([
    [1_250_000_000n],
    [null],
  ]);
});

test.each([
  ['d/M/yyyy', DATE],
  ['yyyyMMdd', DATE],
  ['MM-dd-yyyy HH:mm:ss[.SSS]', TIMESTAMP],
])('the kernel reads %s as the pattern does', async (text, type) => {
  const pattern = compileDatePattern(text);
  const spell = (numbers) => {
    const [y, M, d, H, m, s] = numbers.map((number, i) => String(number).padStart(i ? 2 : 4, '0'));
    return text.replace('[.SSS]', '').replace(/([yMdHms])\1*/g, (_, letter) => ({ y, M, d, H, m, s })[letter]);
  };
  const fields = fc.tuple(...[9999, 13, 32, 24, 60, 60].map((most) => fc.nat(most))).map(spell);
  const options = { [`${type.kind}Format`]: text, schema: `a ${type.kind}`, timeZone: 'Europe/Paris' };
  const property = fc.asyncProperty(fc.array(fields, { minLength: 30 }), async (texts) => {
    const expected = texts.map((field) => pattern.parse(field, type, options.timeZone) ?? null);
    expect((await readCsv(texts.join('\n'), options)).flat()).toEqual(expected);
  });
  await fc.assert(property, { numRuns: 15 });
});
