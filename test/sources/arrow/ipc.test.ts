import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as T from '../../../src/types/data-type.js';
import { arbitraryTable } from '../../support/arbitraries.js';
import { filesIn, folderOf, newPath } from '../../support/folders.js';
import { testSession } from '../../support/session.js';
import { expectDamageToBeSurvived } from '../columnar/damage.js';
import { openParquet, planScan, readParquet } from '../parquet/scan.js';
import { save } from '../parquet/write.js';
import { schemaOf, writeRows } from '../parquet/write-rows.js';

const spark = testSession();
const format = 'arrow';
const read = (bytes, options) => readParquet(save(bytes), { format, ...options });
const lines = (folder, options = {}) => spark.read.format(format).options(options).load(folder).toHiveStrings();

// Arrow counts a calendar interval's time in nanoseconds, so most random ones do not fit.
const tables = arbitraryTable().filter(({ types }) => !JSON.stringify(types).includes('calendarInterval'));
const options = fc.record({
  ipcFormat: fc.constantFrom('file', 'stream'),
  compression: fc.constantFrom('none', 'lz4', 'zstd'),
});

/** Record batches of the words, each with a dictionary of its own. */
function coloursIn(form, ...batches) {
  const type = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8());
  const parts = batches.map((words) => new arrow.Table({ colour: arrow.vectorFromArray(words, type) }));
  return Buffer.from(arrow.tableToIPC(parts[0].concat(...parts.slice(1)), form));
}

test('any table comes back as it was written', async () => {
  const property = fc.asyncProperty(
    tables,
    options,
    fc.integer({ min: 1, max: 50 }),
    async ({ types, rows }, options, batchRows) => {
      expect(await read(await writeRows(schemaOf(types), rows, { format, options, batchRows }), { batchRows })).toEqual(
        rows,
      );
    },
  );
  await fc.assert(property, { numRuns: 200 });
});

test('nulls and calendar intervals come back too', async () => {
  const rows = [[null, [1, -2, 3n], [null]]];
  expect(
    await read(await writeRows(schemaOf([T.NULL, T.CALENDAR_INTERVAL, T.arrayType(T.NULL)]), rows, { format })),
  ).toEqual(rows);
});

test('a large table is cut into record batches, which are splits and which apache-arrow reads', async () => {
  const rows = Array.from({ length: 140_000 }, (_, i) => [i]);
  const bytes = await writeRows(schemaOf([T.INTEGER]), rows, { format });
  expect(String(arrow.tableFromIPC(bytes).getChild('c0').toArray())).toBe(String(rows));
  const table = await openParquet(save(bytes), { format });
  expect(await planScan(table, { maxSplitBytes: 1 })).toHaveLength(3);
  expect(table.statistics().rows / rows.length).toBeCloseTo(1, 1);
});

test.each([1, 2 ** 20])('a stream may replace its dictionary, in splits of %d bytes', async (maxSplitBytes) => {
  const batches = [['red', null, 'red'], ['a long shade of blue', 'green'], ['red']];
  expect((await read(coloursIn('stream', ...batches), { maxSplitBytes })).flat()).toEqual(batches.flat());
});

test('columns are found by name, and one without a SQL type can be left out', async () => {
  const table = new arrow.Table({
    wide: arrow.vectorFromArray([Uint32Array.of(1, 0, 0, 0)], new arrow.Decimal(0, 39)),
    time: arrow.vectorFromArray([61], new arrow.TimeSecond()),
    N: arrow.makeVector(Int32Array.of(7)),
  });
  const folder = folderOf({ 'a.arrow': arrow.tableToIPC(table, 'file') });
  await expect(lines(folder)).rejects.toThrow(/UNSUPPORTED_ARROWTYPE.*`wide`.*Decimal/);
  const withSchema = (schema) => spark.read.format(format).schema(schema).load(folder).toHiveStrings();
  expect(await withSchema('other STRING, n INT, time TIME(0)')).toEqual(['NULL\t7\t00:01:01']);
  await expect(withSchema('n STRING')).rejects.toThrow(/`n` is "INT", not "STRING"/);
});

test('mergeSchema takes the columns of all files', async () => {
  const file = (name) => arrow.tableToIPC(arrow.makeTable({ [name]: Int32Array.of(1) }));
  const folder = folderOf({ 'a.arrow': file('a'), 'b.arrow': file('b') });
  expect(await lines(folder, { mergeSchema: true })).toEqual(['1\tNULL', 'NULL\t1']);
});

test('df.write names its files by their form', async () => {
  for (const [ipcFormat, name] of [
    ['file', /\.arrow$/],
    ['stream', /\.arrows$/],
  ]) {
    const path = newPath();
    await spark.range(3).write.format(format).options({ ipcFormat, compression: 'zstd' }).save(path);
    expect(filesIn(path).at(-1)).toMatch(name);
    expect(await lines(path)).toEqual(['0', '1', '2']);
  }
});

test.each([
  ['text', () => Buffer.from('name,age\nAda,36\n'), /starts with neither ARROW1/],
  ['a file without its end', () => coloursIn('file', ['red']).subarray(0, -3), /not written to its end/],
  [
    'a stream that stops inside a batch',
    () => coloursIn('stream', ['red']).subarray(0, -12),
    /at byte \d+, a message goes past/,
  ],
])('%s is refused', async (_, bytes, message) => {
  await expect(read(bytes())).rejects.toThrow(message);
});

test('damage gives rows or an error that names the file', async () => {
  const samples = fc.sample(fc.tuple(tables, options), 20);
  const files = await Promise.all(
    samples.map(([{ types, rows }, options]) => writeRows(schemaOf(types), rows, { format, options })),
  );
  await expectDamageToBeSurvived(
    [...files, coloursIn('stream', ['red', null], ['blue']), coloursIn('file', ['red'])],
    1500,
    format,
  );
});
