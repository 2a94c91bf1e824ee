import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { hiveRows, testSession } from '../../support/session.js';

const spark = testSession({ 'spark.flintframe.batchRows': '64' });
const folder = mkdtempSync(join(tmpdir(), 'flintframe-text-'));
afterAll(() => rmSync(folder, { recursive: true }));

test('functions of a dictionary column give each row its own result, and name its file', async () => {
  const path = join(folder, 'words');
  await spark
    .range(0, 1000, 1, 1)
    .selectExpr('id', "if(id % 7 = 0, NULL, concat('a long word%', id % 100 + 5)) s")
    .write.parquet(path);
  const frame = spark.read.parquet(path).where('id % 100 >= 5 AND id % 100 < 95');
  const rows = await frame
    .selectExpr('s', 'md5(s)', "regexp_extract(s, '(\\\\d+)')", 'url_decode(s)', 'input_file_name()')
    .collect();
  expect(rows).toHaveLength(900);
  for (const row of rows) {
    expect(row.get(1)).toBe(row.s && createHash('md5').update(row.s).digest('hex'));
    expect(row.get(2)).toBe(row.s && row.s.split('%')[1]);
    expect(row.get(4)).toMatch(/^file:\/\/\/.*words\/part-.*parquet$/);
  }
});

test('rows know their partition', async () => {
  const sql =
    'SELECT spark_partition_id(), monotonically_increasing_id(), input_file_block_start() FROM range(0, 4, 1, 2)';
  expect(await hiveRows(spark, sql)).toEqual(['0\t0\t-1', '0\t1\t-1', '1\t8589934592\t-1', '1\t8589934593\t-1']);
});

test('seeded strings are those of Spark', async () => {
  expect(await hiveRows(spark, 'SELECT randstr(8, 1), uuid(1)')).toEqual([
    'fYxVfArn\t1ced31d7-59ef-4bbc-aaf6-d506ef49e4d2',
  ]);
});
