import { gzipSync } from 'node:zlib';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { encoderFromUtf8 } from '../../../src/sources/text-encoding/index.js';
import { folderOf } from '../../support/folders.js';
import { testSession } from '../../support/session.js';
import { fileOf } from './read-csv.js';

const spark = testSession();
const asSpark = testSession({ 'spark.flintframe.detectFileDialect': false });
const emitted = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
const warnings = () => emitted.mock.calls.map(([message]) => message);
beforeEach(() => void emitted.mockClear());

async function readPath(path, { schema = undefined, ...options } = {}, session = spark) {
  const reader = session.read.options({ header: true, inferSchema: true, ...options });
  const frame = (schema ? reader.schema(schema) : reader).csv(path);
  return [(await frame.schema()).catalogString, ...(await frame.toHiveStrings())];
}
const read = (contents, options = {}, session = spark) => readPath(fileOf(contents), options, session);
const encode = (text, encoding) => encoderFromUtf8(encoding)(Buffer.from(text));

const CLEAN = 'name,price,day\nZoë,1234.5,2024-01-31\nBob,-7.25,2024-02-03\n';
const SCHEMA = 'name string, price double, day date';
const TWIN = ['struct<name:string,price:double,day:date>', 'Zoë\t1234.5\t2024-01-31', 'Bob\t-7.25\t2024-02-03'];
const SEMICOLONS = CLEAN.replaceAll(',', ';');
const withDates = (first, second) => CLEAN.replace('2024-01-31', first).replace('2024-02-03', second);

describe.each([{}, { schema: SCHEMA }])('with %o', (options) => {
  test.each([
    ['nothing odd', CLEAN, undefined],
    ['a byte order mark', `\ufeff${CLEAN}`, undefined],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n'), undefined],
    ['bare CR', CLEAN.replaceAll('\n', '\r'), undefined],
    ['blank lines', `\n${CLEAN.replaceAll('\n', '\n \n')}`, undefined],
    ['padded values', CLEAN.replace('-7.25', ' -7.25 '), undefined],
    ['UTF-16', encode(`\ufeff${CLEAN}`, 'utf-16le'), 'utf-16le'],
    ['UTF-16 without a mark', encode(CLEAN, 'utf-16be'), 'utf-16be'],
    ['windows-1252', encode(CLEAN, 'windows-1252'), 'windows-1252'],
    ['semicolons', SEMICOLONS, "separator ';'"],
    ['tabs', CLEAN.replaceAll(',', '\t'), "separator '\\t'"],
    ['bars', CLEAN.replaceAll(',', '|'), "separator '|'"],
    ["Excel's sep= line", `sep=;\r\n${SEMICOLONS}`, "separator ';'"],
    ['spaces after commas', CLEAN.replaceAll(',', ', '), 'a space after'],
    [
      'spaces after commas but not before quotes',
      CLEAN.replaceAll(',', ', ').replace(' -7.25', '"-7.25"'),
      'a space after',
    ],
    ['decimal commas', SEMICOLONS.replaceAll('.', ','), '1.234,5 in `price`'],
    ['thousands points', SEMICOLONS.replace('1234.5', '1.234,5').replace('7.25', '7,25'), '1.234,5'],
    ['thousands spaces', SEMICOLONS.replace('1234.5', '1\u00a0234,5').replace('7.25', '7,25'), '1.234,5'],
    ['thousands commas', CLEAN.replace('1234.5', '"1,234.5"'), '1,234.5'],
    ["accountants' signs", CLEAN.replace('-7.25', '(7.25)'), '`price`'],
    ['rows of separators', `${CLEAN},,\n,,\n`, '2 line(s) of nothing but separators'],
    ['a title', `Sales\n${CLEAN}`, '1 line(s) above'],
    ['a title from a spreadsheet', `Sales;;\n;;\n${SEMICOLONS}`, '1 line(s) above'],
    ['details of the export', `Exported,2024-03-01\nBy,Ann\n\n${CLEAN}`, '2 line(s) above'],
    ['the day first', withDates('31/01/2024', '03/02/2024'), 'd/M/yyyy in `day`'],
    ['the month first', withDates('1/31/2024', '2/3/2024'), 'M/d/yyyy'],
    ['dates with points', withDates('31.01.2024', '03.02.2024'), 'd.M.yyyy'],
    ['dates with slashes', withDates('2024/01/31', '2024/02/03'), 'yyyy/M/d'],
    ['named months', withDates('31 Jan 2024', '3 FEB 2024'), 'd MMM yyyy'],
  ])('a file with %s gives its clean twin', async (_, contents, finding) => {
    expect(await read(contents, options)).toEqual(TWIN);
    expect(warnings()).toEqual(finding ? [expect.stringContaining(finding)] : []);
  });

  test('day and month are never guessed, but any row may settle them', async () => {
    const text = withDates('01/02/2024', '03/02/2024');
    await expect(read(text, options)).rejects.toThrow(/AMBIGUOUS_DATES.*"dateFormat" to d\/M\/yyyy or to M\/d\/yyyy/);
    expect((await read(text, { ...options, dateFormat: 'M/d/yyyy' }))[1]).toContain('2024-01-02');
    const long = `${text}${'x,1,01/02/2024\n'.repeat(9000)}x,1,13/02/2024\n`;
    expect((await read(long, options))[1]).toContain('2024-02-01');
  });
});

test('spaces around names are dropped', async () => {
  expect(await read(CLEAN.replace('name,price', ' name ,price '))).toEqual(TWIN);
  expect(warnings()).toEqual([expect.stringContaining('spaces around')]);
});

test('1.234 and 1,234 follow the other columns or the locale, and are otherwise an error', async () => {
  expect(await read('a;b\n1.234;0,5\n')).toEqual(['struct<a:int,b:double>', '1234\t0.5']);
  expect(await read('a;b\n1,234;0.5\n')).toEqual(['struct<a:int,b:double>', '1234\t0.5']);
  expect(await read('a;b\n1.234;x\n')).toEqual(['struct<a:double,b:string>', '1.234\tx']);
  await expect(read('a;b\n1,234;x\n')).rejects.toThrow(/AMBIGUOUS_NUMBERS.*"locale"/);
  expect((await read('a;b\n1,234;1.234\n', { locale: 'de-DE' }))[1]).toBe('1.234\t1234');
  expect((await read('a\n1.5\n', { locale: 'de-DE', schema: 'a double' }))[1]).toBe('1.5');
});

test('times follow a detected date by either clock', async () => {
  expect(await read('t\n1/31/2024 3:05 PM\n02/03/2024 23:05:10\n2/4/2024\n')).toEqual([
    'struct<t:timestamp>',
    '2024-01-31 15:05:00',
    '2024-02-03 23:05:10',
    '2024-02-04 00:00:00',
  ]);
});

test('codes keep their zeros, and what only looks like a number stays text', async () => {
  const rows = ['10115,192.168.100.101,555 123 456,1.5', '01067,192.168.100.102,555 123 457,n/a'];
  expect(await read(`zip,host,phone,x\n${rows.join('\n')}`)).toEqual([
    'struct<zip:string,host:string,phone:string,x:string>',
    ...rows.map((row) => row.replaceAll(',', '\t')),
  ]);
  expect(warnings()).toEqual([expect.stringMatching(/'01067'.*leading zeros.*'n\/a'.*nullValue/)]);
  expect((await read('zip\n01067', { schema: 'zip int' }))[1]).toBe('1067');
});

test.each(['about 3', 'inf', '#DIV/0!', 'kg'])(
  'a lone %s among numbers is reported, even in the first row',
  async (text) => {
    expect((await read(`a,b\n${text},x\n1,y\n2.5,z\n`))[0]).toBe('struct<a:string,b:string>');
    expect(warnings()).toEqual([expect.stringContaining(`'${text}' in \`a\``)]);
  },
);

test('line breaks and doubled quotes in cells need no option', async () => {
  expect((await read('a,b\n"x\ny","say ""hi"""\n'))[1]).toBe('x\ny\tsay "hi"');
  expect(warnings()).toEqual([expect.stringContaining('line breaks inside quotes')]);
});

test('what was detected is reported once, and damaged rows once for each query', async () => {
  const path = fileOf('a;b\n1;2\nx;3\n4;y\n');
  const reader = spark.read.format('com.databricks.spark.csv').schema('a int, b int');
  const frame = reader.options({ header: true, mode: 'DROPMALFORMED' }).load(path);
  for (let run = 0; run < 2; run++) expect(await frame.toHiveStrings()).toEqual(['1\t2']);
  const dropped = expect.stringMatching(/^2 record.*dropped.*line 3 of/);
  expect(warnings()).toEqual([expect.stringContaining("separator ';'"), dropped, dropped]);
});

test('a separator that is only in the text is not taken', async () => {
  expect((await read('id,tags\n1,a;b;c\n2,d;e;f\n'))[1]).toBe('1\ta;b;c');
  expect((await read('1,a|b|c\n2,d|e|f\n', { header: false }))[1]).toBe('1\ta|b|c');
  expect((await read('1,5;2,5\n3,5;4,5\n', { header: false }))[1]).toBe('1.5\t2.5');
  expect((await read('note\nyes; no\nmaybe\n'))[1]).toBe('yes; no');
  await expect(read('tags\na;b\nc;d\n')).rejects.toThrow('CSV_OTHER_DIALECT');
});

test('options win', async () => {
  expect((await read('a;b\n1;2', { sep: ',' }))[1]).toBe('1;2');
  expect((await read('a\né', { encoding: 'ISO-8859-1' }))[1]).toBe('Ã©');
  expect((await read('a, b\nx, y', { ignoreLeadingWhiteSpace: false }))[0]).toBe('struct<a:string, b:string>');
  expect((await read('a\n31/01/2024', { dateFormat: 'MM/dd/yyyy' }))[0]).toBe('struct<a:string>');
  expect(warnings()).toEqual([]);
});

test('each file has its own encoding, compression and title', async () => {
  const folder = folderOf({
    'a.csv': `Sales\n\n${CLEAN}`,
    'b.csv.gz': gzipSync(encode(CLEAN, 'utf-16')),
    'c.csv': encode(`Sales\nMarch\n\n${CLEAN}`, 'windows-1252'),
  });
  expect(await readPath(folder)).toEqual([...TWIN, ...TWIN.slice(1), ...TWIN.slice(1)]);
});

test('another code page asks for the encoding', async () => {
  const contents = encode('город\nМосква\n', 'windows-1251');
  await expect(read(contents)).rejects.toThrow('the option "encoding"');
  expect((await read(contents, { encoding: 'cp1251' }))[1]).toBe('Москва');
});

test('a shifted field gets a warning whatever the query reads', async () => {
  await spark.read.option('header', true).csv(fileOf('a,b\n1,2\nx,y,3\n3,4\n')).select('b').collect();
  expect(warnings()).toEqual([expect.stringMatching(/^1 record.*line 3 of/)]);
});

test.each([
  ['a;b\n1;2', ['struct<a;b:string>', '1;2']],
  ['a ,b\n007,"x""y"\n,\n', ['struct<a :int,b:string>', '7\t"x""y"', 'NULL\tNULL']],
  ['Sales\na,b\n', ['struct<Sales:string>', 'a']],
  ['a\n"x\ny"', ['struct<a:string>', 'x', 'y"']],
  [Buffer.from('a\ncaf\xe9', 'latin1'), ['struct<a:string>', 'caf\ufffd']],
])("without detection, %j gets Spark's reading", async (contents, expected) => {
  expect(await read(contents, {}, asSpark)).toEqual(expected);
});
