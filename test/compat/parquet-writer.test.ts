// Spark writes a table with every type. We read it and write it again in the same way, and Spark reads that.
import { createInterface } from 'node:readline';
import { afterAll, expect, test } from 'vitest';
import { newPath } from '../support/folders.js';
import { withSession } from '../support/session.js';
import { startPeer } from './peers.js';

const peer = startPeer('parquet_spark.py');
const answers = createInterface(peer.stdout)[Symbol.asyncIterator]();
let log = '';
peer.stderr.on('data', (text) => (log += text));
afterAll(() => void peer.stdin.end());

async function ask(...request) {
  peer.stdin.write(`${JSON.stringify(request)}\n`);
  const { done, value } = await answers.next();
  if (done) throw new Error(`Spark has stopped:\n${log}`);
  return JSON.parse(value);
}

const ZONE = { 'spark.sql.session.timeZone': 'America/Los_Angeles' };
const timestampsAs = (type) => ({ 'spark.sql.parquet.outputTimestampType': type });
const OLD_CALENDAR = {
  'spark.sql.parquet.datetimeRebaseModeInWrite': 'LEGACY',
  'spark.sql.parquet.int96RebaseModeInWrite': 'LEGACY',
};
const SMALL_PIECES = {
  'parquet.page.size': '200',
  'parquet.dictionary.page.size': '300',
  'parquet.block.row.count.limit': '150',
};
/** Spark prunes by our statistics and dictionaries for these. */
const CONDITION = "real > 0 OR decimal38 < -1e27BD OR text >= 'é97' OR day = DATE '0001-01-01' + 4000 OR tiny = -100";

test.each([
  ['the defaults', {}, {}, []],
  ['partitions and Zstandard', timestampsAs('TIMESTAMP_MICROS'), { compression: 'zstd' }, ['part']],
  ['milliseconds and gzip', timestampsAs('TIMESTAMP_MILLIS'), { compression: 'gzip', ...SMALL_PIECES }, []],
  ["Spark 2's calendar and LZ4", OLD_CALENDAR, { compression: 'lz4' }, []],
  ['the legacy format and bare LZ4', { 'spark.sql.parquet.writeLegacyFormat': 'true' }, { compression: 'lz4_raw' }, []],
])('%s', async (_, settings, options, partitions) => {
  const [theirs, ours] = [newPath(), newPath()];
  await ask('write', theirs, settings, options, partitions);
  const [schema, rows] = await ask('read', theirs, 'true');
  expect(rows).toHaveLength(400);
  await withSession({ ...ZONE, ...settings, 'spark.flintframe.batchRows': 64 }, async (spark) => {
    const frame = spark.read.parquet(theirs);
    expect((await frame.schema()).catalogString).toBe(schema);
    expect((await frame.toHiveStrings()).sort()).toEqual(rows);
    await frame.write
      .options(options)
      .partitionBy(...partitions)
      .parquet(ours);
  });
  expect(await ask('read', ours, 'true')).toEqual([schema, rows]);
  if ('parquet.page.size' in options)
    expect(await ask('read', ours, CONDITION)).toEqual(await ask('read', theirs, CONDITION));
  // DuckDB does not read LZ4 in Hadoop's frames, whoever wrote it.
  if (partitions.length === 0 && options.compression !== 'lz4')
    expect(await ask('others', theirs, ours)).toEqual([true, true]);
});
