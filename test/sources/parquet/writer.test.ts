import fc from 'fast-check';
import { parquetMetadata, parquetReadObjects } from 'hyparquet';
import { describe, expect, test } from 'vitest';
import * as T from '../../../src/types/data-type.js';
import { compareValues } from '../../../src/types/value.js';
import { arbitraryFlatType, arbitraryRows, arbitraryTable } from '../../support/arbitraries.js';
import { filesIn, newPath } from '../../support/folders.js';
import { testSession } from '../../support/session.js';
import { expectDamageToBeSurvived } from '../columnar/damage.js';
import { openParquet, readParquet } from './scan.js';
import { save } from './write.js';
import { schemaOf, writeRows } from './write-rows.js';

const spark = testSession();
const arrayBufferOf = (bytes) => new Uint8Array(bytes).buffer;
const chunksOf = (bytes) => parquetMetadata(arrayBufferOf(bytes)).row_groups.map(({ columns }) => columns[0].meta_data);
const column = (length, valueAt) => Array.from({ length }, (_, i) => [valueAt(i)]);
const tables = arbitraryTable({ maxRows: 80 }).filter(
  ({ types }) => !JSON.stringify(types).includes('calendarInterval'),
);

const layouts = fc.record({
  batchRows: fc.integer({ min: 1, max: 50 }),
  options: fc.record(
    {
      compression: fc.constantFrom('none', 'snappy', 'gzip', 'lz4', 'lz4_raw', 'zstd', 'brotli'),
      'parquet.enable.dictionary': fc.boolean(),
      'parquet.page.size': fc.integer({ min: 1, max: 300 }),
      'parquet.dictionary.page.size': fc.integer({ min: 1, max: 60 }),
      'parquet.block.row.count.limit': fc.integer({ min: 1, max: 60 }),
    },
    { requiredKeys: [] },
  ),
  settings: fc.record({
    'spark.sql.parquet.outputTimestampType': fc.constantFrom('INT96', 'TIMESTAMP_MICROS'),
    'spark.sql.parquet.writeLegacyFormat': fc.constantFrom('true', 'false'),
  }),
});

test('any table comes back as it was written', async () => {
  const property = fc.asyncProperty(tables, layouts, async ({ types, rows }, layout) => {
    const path = save(await writeRows(schemaOf(types), rows, layout));
    expect((await openParquet(path)).schema).toEqual(schemaOf(types));
    expect(await readParquet(path)).toEqual(rows);
  });
  await fc.assert(property, { numRuns: 250 });
});

test('statistics never prune a row that matches', async () => {
  const columns = arbitraryFlatType.chain((type) => fc.tuple(fc.constant(type), arbitraryRows([type])));
  const property = fc.asyncProperty(columns, layouts, async ([type, rows], layout) => {
    const path = save(await writeRows(schemaOf([type]), rows, layout));
    for (const value of new Set(rows.flat().filter((value) => value !== null))) {
      const matching = (found) => found.filter(([other]) => compareValues(value, other) === 0);
      const read = await readParquet(path, { filters: [{ kind: '=', field: 0, value }] });
      expect(matching(read)).toEqual(matching(rows));
    }
  });
  await fc.assert(property, { numRuns: 80 });
});

test('another reader decodes runs and packed codes of every width', async () => {
  const runs = fc.array(fc.tuple(fc.option(fc.nat(600)), fc.oneof(fc.nat(2), fc.nat(40))), {
    maxLength: 400,
    size: 'max',
  });
  const property = fc.asyncProperty(runs, async (pairs) => {
    const values = pairs.flatMap(([value, times]) => Array(times + 1).fill(value));
    const bytes = await writeRows(
      schemaOf([T.INTEGER]),
      column(values.length, (i) => values[i]),
    );
    expect((await parquetReadObjects({ file: arrayBufferOf(bytes) })).map(({ c0 }) => c0)).toEqual(values);
  });
  await fc.assert(property, { numRuns: 30 });
});

describe('a chunk', () => {
  test.each([
    ['few values', (i) => i % 7, ['PLAIN', 'RLE_DICTIONARY']],
    ['values that never repeat', (i) => i, ['PLAIN']],
    ['values that outgrow the dictionary', (i) => (i < 40_000 ? i % 7 : i), ['PLAIN', 'RLE_DICTIONARY', 'PLAIN']],
  ])('of %s picks its encodings', async (_, valueAt, encodings) => {
    const rows = column(70_000, valueAt);
    const bytes = await writeRows(schemaOf([T.INTEGER]), rows, { options: { 'parquet.dictionary.page.size': 50_000 } });
    const [{ encoding_stats: pages, statistics }] = chunksOf(bytes);
    expect(pages.map(({ encoding }) => encoding)).toEqual(encodings);
    expect([statistics.min_value, statistics.max_value]).toEqual([0, Math.max(6, rows.at(-1)[0])]);
    expect(String(await readParquet(save(bytes)))).toBe(String(rows));
  });

  test('has no bounds if it holds a NaN or a very long string, and both zeros in a bound of zero', async () => {
    const boundsOf = async (type, ...values) => {
      const [{ statistics }] = chunksOf(
        await writeRows(
          schemaOf([type]),
          values.map((value) => [value]),
        ),
      );
      return [statistics.min_value, statistics.max_value];
    };
    expect(await boundsOf(T.DOUBLE, 1, NaN)).toEqual([undefined, undefined]);
    expect(await boundsOf(T.STRING, 'a', 'b'.repeat(5000))).toEqual([undefined, undefined]);
    expect(await boundsOf(T.FLOAT, 0)).toEqual([-0, 0]);
  });

  test('cuts a batch of large values into pages, between rows', async () => {
    const rows = column(30, (i) =>
      i % 7 === 0 ? null : [String(i).repeat(200_000), null, String(-i).repeat(100_000)],
    );
    const bytes = await writeRows(schemaOf([T.arrayType(T.STRING)]), rows);
    expect(chunksOf(bytes)[0].encoding_stats[0].count).toBeGreaterThan(3);
    expect(await readParquet(save(bytes))).toEqual(rows);
  });

  test('ends at the size of a row group', async () => {
    const options = { 'parquet.block.size': 50_000, compression: 'none' };
    const chunks = chunksOf(
      await writeRows(schemaOf([T.INTEGER]), column(50_000, Number), { options, batchRows: 1000 }),
    );
    expect(chunks.length).toBeGreaterThan(3);
    for (const chunk of chunks) expect(chunk.total_compressed_size).toBeLessThan(56_000);
  });
});

test('fields that cannot be null are required, at any depth and in both formats', async () => {
  const pair = T.structType([T.structField('a', T.INTEGER, false), T.structField('b', T.NULL)]);
  const types = [
    T.arrayType(T.arrayType(T.INTEGER, false), false),
    T.mapType(T.STRING, pair, false),
    T.arrayType(pair, false),
  ];
  const schema = T.structType(types.map((type, i) => T.structField(`c${i}`, type, false)));
  const rows = [
    [[[1, 2], []], [['k', [3, null]]], [[4, null]]],
    [[], [], []],
  ];
  for (const legacy of ['false', 'true']) {
    const settings = { 'spark.sql.parquet.writeLegacyFormat': legacy };
    expect(await readParquet(save(await writeRows(schema, rows, { settings })))).toEqual(rows);
  }
  await expect(writeRows(schema, [[[[null]], [], []]])).rejects.toThrow(/NULL_IN_REQUIRED_COLUMN.*`c0`/);
});

test('TIMESTAMP_MILLIS rounds down', async () => {
  const settings = { 'spark.sql.parquet.outputTimestampType': 'TIMESTAMP_MILLIS' };
  const bytes = await writeRows(schemaOf([T.TIMESTAMP]), [[1999n], [-1n]], { settings });
  expect(await readParquet(save(bytes))).toEqual([[1000n], [-1000n]]);
});

test('a damaged page fails its checksum, with its offset, unless checksums are switched off', async () => {
  const bytes = await writeRows(schemaOf([T.STRING]), [['flint']], { options: { compression: 'none' } });
  bytes.write('p', bytes.indexOf('flint'));
  const path = save(bytes);
  await expect(readParquet(path)).rejects.toThrow(/a checksum is wrong.*page at byte 4\b/);
  expect(await readParquet(path, { options: { 'parquet.page.verify-checksum.enabled': 'false' } })).toEqual([
    ['plint'],
  ]);
});

test('damage to our own files gives rows or an error that names the file', async () => {
  const options = { 'parquet.page.write-checksum.enabled': false };
  const settings = {
    'spark.sql.parquet.datetimeRebaseModeInWrite': 'LEGACY',
    'spark.sql.parquet.int96RebaseModeInWrite': 'LEGACY',
  };
  const samples = fc.sample(tables, 12);
  const files = await Promise.all(
    samples.map(({ types, rows }) => writeRows(schemaOf(types), rows, { options, settings })),
  );
  await expectDamageToBeSurvived(files, 400);
});

describe('df.write.parquet', () => {
  test('names the codec in the file, from the option or else the setting', async () => {
    spark.conf.set('spark.sql.parquet.compression.codec', 'ZSTD');
    for (const [options, name] of [
      [{}, /\.zstd\.parquet$/],
      [{ compression: 'gzip' }, /\.gz\.parquet$/],
    ]) {
      const path = newPath();
      await spark.range(5).write.options(options).parquet(path);
      expect(filesIn(path).at(-1)).toMatch(name);
      expect(await spark.read.parquet(path).toHiveStrings()).toEqual(['0', '1', '2', '3', '4']);
    }
    spark.conf.unset('spark.sql.parquet.compression.codec');
  });

  test('keeps the schema of no rows', async () => {
    const path = newPath();
    await spark.range(5).filter('id < 0').write.parquet(path);
    expect([(await spark.read.parquet(path).schema()).catalogString, await spark.read.parquet(path).count()]).toEqual([
      'struct<id:bigint>',
      0,
    ]);
  });

  test.each([
    [[T.INTEGER], { compression: 'lzo' }, 'CODEC_NOT_AVAILABLE'],
    [[T.INTEGER], { 'parquet.page.size': 0 }, 'INVALID_OPTION_VALUE'],
    [[T.arrayType(T.CALENDAR_INTERVAL)], {}, 'UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE'],
    [[T.structType([])], {}, 'EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE'],
    [
      [
        Array(100)
          .fill(0)
          .reduce((type) => T.arrayType(type), T.INTEGER),
      ],
      {},
      'UNSUPPORTED_FEATURE',
    ],
  ])('refuses case %#', async (types, options, condition) => {
    await expect(writeRows(schemaOf(types), [], { options })).rejects.toThrow(condition);
  });
});
