// The public Parquet test files, and files that pyarrow and DuckDB write, give the rows that pyarrow reads from them.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { expectDamageToBeSurvived } from '../sources/columnar/damage.js';
import { openParquet, readParquet, scan } from '../sources/parquet/scan.js';
import { folder } from '../sources/parquet/write.js';
import { peer, peerForm } from './pyarrow.js';

const filesUnder = (root) =>
  readdirSync(root, { recursive: true })
    .filter((name) => /\.parq(uet)?$/.test(name))
    .sort()
    .map((name) => join(root, name));

/** Spark refuses these too. */
const REFUSED = [
  // Microseconds would lose digits in silence. It is read with a schema, or with nanosAsLong.
  [/^timestamp-nanos/, /PARQUET_TYPE_ILLEGAL/],
  // A group marked as an ENUM is not valid Parquet.
  [/^group-field-with-enum/, /PARQUET_TYPE_NOT_RECOGNIZED/],
];

/** The files of Spark's that say which calendar they are in hold 1001-01-01 01:02:03.123456 in Los Angeles. */
const ANCIENT = BigInt(Date.parse('1001-01-01T08:55:01Z')) * 1000n + 123_456n;
const ANCIENT_ROWS = ['int96_dict', 'int96_plain', 'micros', 'millis'].flatMap((kind) =>
  ['2_4_6', '3_2_0'].map((version) => {
    const value = kind === 'millis' ? ANCIENT - 456n : ANCIENT;
    return [`before_1582_timestamp_${kind}_v${version}.snappy.parquet`, [value, value]];
  }),
);

/** Where pyarrow fails or reads something else, the first row that the file is known to hold. */
const FIRST_ROWS = {
  ...Object.fromEntries(ANCIENT_ROWS),
  'before_1582_date_v2_4_6.snappy.parquet': [-353_920, -353_920],
  'before_1582_date_v3_2_0.snappy.parquet': [-353_920, -353_920],
  'incorrect_map_schema.parquet': [
    [
      ['parent', 'another'],
      ['name', 'report'],
    ],
  ],
  'interval-using-fixed-len-byte-array.parquet': [[new Uint8Array(Buffer.from('111222333444'))]],
  'int96_from_spark.parquet': [1_704_141_296_123_456n],
};

const SHARED = join(process.env.FLINTFRAME_SHARED ?? '../shared', 'data');
const published = filesUnder(SHARED);
const refusalOf = (path) => REFUSED.find(([names]) => names.test(basename(path)))?.[1];
const named = (paths) => paths.map((path, index) => [basename(path), path, index]);

peer('write', folder);
const compared = [
  ...published.filter((path) => !refusalOf(path) && !(basename(path) in FIRST_ROWS)),
  ...filesUnder(folder),
];
// DuckDB's version 2 has 33-bit deltas in 32-bit columns, which pyarrow cannot read. Its version 1 has the same rows.
peer('read', folder, ...compared.map((path) => path.replace(/duckdb-\w+\.parquet$/, 'duckdb-snappy.parquet')));

test('the public files are there', () => {
  expect(published.length).toBeGreaterThan(90);
});

test.each(named(compared))('%s', async (_, path, index) => {
  const expected = JSON.parse(readFileSync(join(folder, `${index}.json`), 'utf8')).map((row) => JSON.stringify(row));
  const table = await openParquet(path);
  expect(table.statistics().rows).toBe(expected.length);
  for (const batchRows of [4096, 77]) {
    const rows = await scan(table, { batchRows });
    expect(rows.map((row) => JSON.stringify(peerForm(row, table.schema)))).toEqual(expected);
  }
});

test.each(Object.entries(FIRST_ROWS))('%s starts with its known row', async (name, row) => {
  const settings = { 'spark.sql.session.timeZone': 'America/Los_Angeles' };
  const [first] = await readParquet(
    published.find((path) => basename(path) === name),
    { settings },
  );
  expect(first).toEqual(row);
});

test.each(named(published.filter(refusalOf)))('%s is refused', async (_, path) => {
  await expect(readParquet(path)).rejects.toThrow(refusalOf(path));
});

const expectedTables = readdirSync(join(SHARED, 'parquet-testing')).filter((name) => name.endsWith('_expect.csv'));

test.each(expectedTables)('%s holds the rows of its Parquet file', async (name) => {
  const path = join(SHARED, 'parquet-testing', name);
  const [, ...lines] = readFileSync(path, 'utf8').trimEnd().split(/\r?\n/);
  const rows = await readParquet(path.replace('_expect.csv', '.parquet'));
  expect(rows.map((row) => row.join(','))).toEqual(lines.map((line) => line.replaceAll('"', '')));
});

test('random damage to the small public files gives rows or an error that names the file', async () => {
  const files = published.filter((path) => !refusalOf(path)).map((path) => readFileSync(path));
  await expectDamageToBeSurvived(
    files.filter((bytes) => bytes.length < 8000),
    5000,
  );
});
