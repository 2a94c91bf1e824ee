import { appendFileSync, rmSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { MAX_COLUMNS } from '../../../src/sources/csv/header.js';
import { MAX_RECORD_BYTES } from '../../../src/sources/csv/record-reader.js';
import { fileOf, openCsv, readCsv, readSplits } from './read-csv.js';

/** More than is looked at when a file is opened. */
const MANY_LINES = '1,2\r\n'.repeat(100_000);

describe('malformed records', () => {
  const text = '1,2\n1\n1,2,3\nx,2\n';
  const schema = 'a int, b int';

  test('keep their good fields, and their text in the column for it', async () => {
    const options = { schema: 'a int, bad string, b int', columnNameOfCorruptRecord: 'bad' };
    expect(await readCsv(text, options)).toEqual([
      [1, null, 2],
      [1, '1', null],
      [1, '1,2,3', 2],
      [null, 'x,2', 2],
    ]);
    expect((await readCsv(text, options, { fields: [1] })).flat()).toEqual([null, '1', '1,2,3', 'x,2']);
  });

  test('can be dropped', async () => {
    expect(await readCsv(text, { schema, mode: 'dropMalformed' }, { batchRows: 2 })).toEqual([[1, 2]]);
  });

  test('are judged by the columns that are read, as in Spark', async () => {
    const read = async (fields, options = {}) =>
      readCsv(text, { schema, mode: 'DROPMALFORMED', ...options }, { fields });
    expect((await read([1])).flat()).toEqual([2, null, 2, 2]);
    expect((await read([1], { multiLine: true })).flat()).toEqual([2, 2]);
    expect(await read([])).toEqual([[], [], [], []]);
  });

  test('can fail the query, with the place and the reason', async () => {
    const path = fileOf(`${MANY_LINES}3,x\r\n`);
    await expect(readCsv([path], { schema, mode: 'FAILFAST' }, { maxSplitBytes: 70_000 })).rejects.toThrow(
      `line 100001 of ${path} is malformed: 'x' in the column \`b\` is not a valid "INT". The record is: 3,x`,
    );
    await expect(readCsv(text, { schema, mode: 'FAILFAST' })).rejects.toThrow(/line 2 .* 2 fields, and the record 1/);
  });
});

describe('a line break between quotes', () => {
  test('far into a file asks for multiLine', async () => {
    const path = fileOf(`${MANY_LINES}3,"a\nb"\n`);
    await expect(readCsv([path])).rejects.toThrow(/line 100001 of .*"multiLine"/);
    expect((await readCsv([path], { multiLine: true })).at(-1)).toEqual(['3', 'a\nb']);
  });

  test('that would make a record of another length asks for multiLine', async () => {
    await expect(readCsv('a,b\n"1,2\n3,4"\n')).rejects.toThrow(/CSV_QUOTED_LINE_BREAK.*line 2 of/);
  });

  test('ends the record if multiLine is false', async () => {
    expect((await readCsv('"a,b\nc', { multiLine: false })).flat()).toEqual(['a,b', 'c']);
  });

  test.each(['a\n"b\nc\n', 'a\n"b\n"c"\n'])('that is never closed is an error: %j', async (text) => {
    await expect(readCsv(text)).rejects.toThrow(/CSV_UNCLOSED_QUOTE.*line 2 of/);
  });
});

describe('a file that the default options would cut wrongly', () => {
  test.each(['a;b\n1,5;2\n', 'a\tb\n1,5\t2\n', 'a, b\n"1,5", "2,5"\n'])('is read right: %j', async (text) => {
    for (const options of [{}, { schema: 'a string, b string' }]) {
      expect((await readCsv(text, options)).map((row) => row[0])).toEqual(['a', '1,5']);
    }
  });

  test('is read as it is when the option or the schema says so', async () => {
    expect(await readCsv('a;b\n1;2', { sep: ',' })).toEqual([['a;b'], ['1;2']]);
    expect(await readCsv('a;b\n1;2', { schema: 'line string' })).toEqual([['a;b'], ['1;2']]);
  });

  test("is read by Excel's sep= line", async () => {
    expect(await readCsv('\ufeffsep=;\r\na;b\r\n1,5;2', { header: true })).toEqual([['1,5', '2']]);
  });

  test('is refused for a short first line that may be a title, but not for separators at the ends of lines', async () => {
    const text = '\nSales\na,b\nx,y\n';
    await expect(openCsv(text)).rejects.toThrow(/CSV_SHORT_FIRST_RECORD.*line 2 of/);
    expect((await readCsv(text, { mode: 'PERMISSIVE' })).flat()).toEqual(['Sales', 'a', 'x']);
    expect(await readCsv('a,b\n1,2,\n3,4,\n')).toHaveLength(3);
  });
});

describe('a file that is not UTF-8 text', () => {
  test.each([
    ['gzip', gzipSync('a,b\n')],
    ['Parquet', Buffer.from('PAR1\x15\x04')],
    ['Excel', Buffer.from('PK\x03\x04\x14')],
    ['binary', Buffer.of(0x7f, 0x45, 0x4c, 0x46, 2, 1, 1, 0, 0)],
  ])('is recognised as %s, even after a good one', async (kind, contents) => {
    const path = fileOf(contents);
    const error = await readCsv([fileOf('a,b\n'), path]).catch((thrown) => thrown);
    expect(error.message).toContain(kind);
    expect(error.message).toContain(path);
  });

  test.each([
    ['caf\xe9,1\n', '0xE9'],
    ['\xef\xbf,1\n', '0xEF'],
    ['1,\xc3', '0xC3'],
    ['\xff,1', '0xFF'],
  ])('is refused at the first bad byte: %j', async (line, byte) => {
    await expect(readCsv(Buffer.from(MANY_LINES + line, 'latin1'))).rejects.toThrow(`${byte} at line 100001 of`);
  });
});

describe('limits', () => {
  test('a record may be as large as the limit, with its line end', async () => {
    const field = 'x'.repeat(MAX_RECORD_BYTES - 1);
    expect((await readCsv(`${field}\nb\n`)).map(([text]) => text.length)).toEqual([field.length, 1]);
    await expect(readCsv(`a\n${field}x\nb\n`)).rejects.toThrow(/line 2 of .* more than 16 MiB/);
    await expect(readCsv(`a\n"\n${field}"\nb\n`)).rejects.toThrow(/CSV_UNCLOSED_QUOTE.*16 MiB/);
  });

  test('a record may have as many fields as the limit', async () => {
    const [row] = await readCsv(`${','.repeat(MAX_COLUMNS - 1)}z`, {}, { fields: [MAX_COLUMNS - 1, 0] });
    expect(row).toEqual(['z', null]);
    await expect(openCsv(','.repeat(MAX_COLUMNS))).rejects.toThrow('more than 20480 fields');
  });
});

test.each([
  ['FILE_NOT_EXIST', (path) => rmSync(path)],
  ['FILE_CHANGED', (path) => appendFileSync(path, '3,4\n')],
])('a file that is not as it was listed is named: %s', async (condition, change) => {
  const path = fileOf('1,2\n');
  const table = await openCsv([path]);
  const splits = await table.planScan({ fields: [0], filters: [], maxSplitBytes: 100 });
  change(path);
  expect(table.statistics().columns).toEqual([{}, {}]);
  await expect(async () => readSplits(splits)).rejects.toMatchObject({
    condition: `FAILED_READ_FILE.${condition}`,
    messageParameters: { path },
  });
});

test.each([
  [{ dateFormat: 'dd.MM.jjjj' }, 'INVALID_DATETIME_PATTERN.WITH_SUGGESTION'],
  [{ encoding: 'ISO-0' }, 'INVALID_OPTION_VALUE'],
  [{ lineSep: '||' }, 'UNSUPPORTED_FEATURE'],
  [{ quote: '«' }, 'UNSUPPORTED_FEATURE'],
  [{ quote: 'ab' }, 'INVALID_OPTION_VALUE'],
  [{ sep: '' }, 'INVALID_OPTION_VALUE'],
  [{ sep: '"' }, 'INVALID_OPTION_VALUE'],
  [{ sep: ';', lineSep: ';' }, 'INVALID_OPTION_VALUE'],
  [{ mode: 'strict' }, 'INVALID_OPTION_VALUE'],
  [{ header: 'yes' }, 'INVALID_OPTION_VALUE'],
  [{ samplingRatio: 0 }, 'INVALID_OPTION_VALUE'],
])('the options %o are refused', async (options, condition) => {
  await expect(openCsv('a', options)).rejects.toMatchObject({ condition });
});
