import fc from 'fast-check';
import { expect, test } from 'vitest';
import { selectBatch } from '../../../src/columns/batch.js';
import * as T from '../../../src/types/data-type.js';
import { arbitraryTable } from '../../support/arbitraries.js';
import { mapBatches, planScan, scan } from '../columnar/scan.js';
import { inZone, openOrc, readOrc, schemaOf, writeOrc } from './files.js';

const range = (length, row) => Array.from({ length }, (_, i) => row(i));
const time = (text) => BigInt(Date.parse(text)) * 1000n;

/** The same rows, behind a selection. */
function selected(batch, scratch) {
  const selection = scratch.allocate(batch.rows * 4);
  scratch.heap.kernels.fillSequence(selection, 0, batch.rows);
  return selectBatch(batch, selection, batch.rows, scratch);
}

test('any table comes back as it was written', async () => {
  const storable = ({ types }) =>
    !types.some((type) => T.containsType(type, ({ kind }) => kind === 'calendarInterval'));
  const writing = fc.record({
    options: fc.record({
      compression: fc.constantFrom('none', 'zlib', 'snappy', 'lz4', 'zstd', 'brotli'),
      'orc.compress.size': fc.constantFrom('256', '65536'),
      'orc.stripe.row.count': fc.constantFrom('7', '1000'),
      'orc.dictionary.key.threshold': fc.constantFrom('0', '0.8', '1'),
    }),
    batchRows: fc.integer({ min: 1, max: 50 }),
    reshape: fc.constantFrom(undefined, selected),
  });
  const batchRows = fc.integer({ min: 1, max: 50 });
  const property = fc.asyncProperty(
    arbitraryTable().filter(storable),
    writing,
    batchRows,
    async (table, how, batchRows) => {
      const schema = schemaOf(Object.fromEntries(table.types.map((type, i) => [`c${i}`, type])));
      const read = await openOrc(await writeOrc(schema, table.rows, how));
      expect(read.schema).toEqual(schema);
      expect(await scan(read, { batchRows })).toEqual(table.rows);
    },
  );
  await inZone('UTC', () => fc.assert(property, { numRuns: 400 }));
});

test.each(['none', 'snappy', 'zstd'])('streams of many chunks, with %s', async (compression) => {
  const schema = schemaOf({ id: T.LONG, text: T.STRING, tags: T.arrayType(T.STRING), flag: T.BOOLEAN });
  const rows = range(30_000, (i) => [
    BigInt(i) ** 3n,
    i % 11 ? `row number ${i} of many` : null,
    range(i % 4, (k) => `a longer tag ${(i + k) % 50}`),
    i > 20_000 ? null : i % 3 === 0,
  ]);
  const path = await writeOrc(schema, rows, { options: { compression }, batchRows: 3001 });
  expect(String(await readOrc(path))).toBe(String(rows));
});

test('repeated strings come back as dictionary vectors, and distinct ones flat', async () => {
  const rows = range(100, (i) => [i % 7 ? `word ${i % 3}` : null, `word ${i}`]);
  const table = await openOrc(await writeOrc(schemaOf({ few: T.STRING, many: T.STRING }), rows));
  const coded = await mapBatches(await planScan(table), ({ columns }) => columns.map(({ codes }) => codes !== 0));
  expect(coded).toEqual([[true, false]]);
});

test('a stripe ends at its size in memory', async () => {
  const rows = range(40_000, (i) => [`${i}`.padEnd(100, '.')]);
  const options = { compression: 'none', 'orc.stripe.size': String(2 ** 21) };
  const table = await openOrc(await writeOrc(schemaOf({ text: T.STRING }), rows, { options }));
  expect((await planScan(table)).length).toBeGreaterThan(2);
  expect(String(await scan(table))).toBe(String(rows));
});

test('long values make for short batches', async () => {
  const rows = range(300, (i) => [`${i % 2}`.repeat(2 ** 17)]);
  const table = await openOrc(await writeOrc(schemaOf({ text: T.STRING }), rows, { batchRows: 50 }));
  expect(await mapBatches(await planScan(table), (batch) => batch.rows)).toEqual([128, 128, 44]);
});

const TIMES = schemaOf({ time: T.TIMESTAMP });

test.each(['UTC', 'America/Los_Angeles', 'Asia/Kolkata', 'Europe/Dublin'])('timestamps in %s', async (zone) => {
  const around1970 = [-1_000_001n, -1_000_000n, -999_500n, -999_000n, -500_000n, -1n, 0n, 1n, 1000n, 500_000n];
  const others = ['1001-01-01', '1582-10-10', '1850-06-01', '1901-01-01', '2021-11-07T08:30Z', '2021-11-07T09:30Z'];
  const rows = [...around1970, ...others.map(time)].map((value) => [value]);
  expect(await inZone(zone, async () => readOrc(await writeOrc(TIMES, rows)))).toEqual(rows);
});

test('a time of day keeps its precision', async () => {
  const schema = schemaOf({ whole: T.timeType(0), fine: T.TIME });
  const rows = [[3_723_000_000_000n, 86_399_999_999_000n]];
  const path = await writeOrc(schema, rows);
  expect([(await openOrc(path)).schema, await readOrc(path)]).toEqual([schema, rows]);
});

test('the first and the last timestamp', async () => {
  const rows = [[-(2n ** 63n)], [2n ** 63n - 1n]];
  expect(await inZone('UTC', async () => readOrc(await writeOrc(TIMES, rows)))).toEqual(rows);
});

test("in another zone, a timestamp shows what the writer's clocks did", async () => {
  const written = ['2021-01-01T20:00Z', '2021-03-14T09:59Z', '2021-03-14T10:00Z', '2021-03-28T10:00Z'];
  const rows = written.map((text) => [time(text)]);
  const path = await inZone('America/Los_Angeles', () => writeOrc(TIMES, rows));
  const shown = ['2021-01-01T12:00', '2021-03-14T01:59', '2021-03-14T03:00', '2021-03-28T03:00'];
  const inParis = shown.map((text, i) => [time(`${text}+0${i < 3 ? 1 : 2}:00`)]);
  expect(await inZone('Europe/Paris', () => readOrc(path))).toEqual(inParis);
  const schema = schemaOf({ time: T.TIMESTAMP_NTZ });
  expect(await inZone('Europe/Paris', () => readOrc(path, { schema }))).toEqual(
    shown.map((text) => [time(`${text}Z`)]),
  );
});
