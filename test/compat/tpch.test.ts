import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startEngine } from '../../bench/peers/engine.mjs';
import { readQueries, tpchTables } from '../../bench/tpc/datasets.mjs';

const SCALE = 0.05;
const queries = readQueries(join(process.env.FLINTFRAME_SHARED ?? '../shared', 'data/tpc/tpch'));
const sparkRows = new Map();

beforeAll(async () => {
  const spark = await startEngine('spark', { threads: 2, tables: tpchTables('parquet', SCALE) });
  for (const { name, sql } of queries) sparkRows.set(name, (await spark.query(sql)).rows);
  await spark.stop();
});

test('there are 22 queries, and Spark has rows for each', () => {
  expect([...sparkRows.values()].filter((rows) => rows.length > 0)).toHaveLength(22);
});

describe.each([
  ['parquet', {}],
  ['csv', {}],
  ['parquet', { 'spark.executor.memory': '4m' }],
  ['csv', { 'spark.flintframe.batchRows': '97', 'spark.sql.files.maxPartitionBytes': '300k' }],
])('TPC-H from %s with %j', (format, conf) => {
  let engine;
  beforeAll(async () => {
    engine = await startEngine('flintframe', { threads: 2, tables: tpchTables(format, SCALE), conf });
  });
  afterAll(() => engine.stop());

  test.each(queries)("$name gives Spark's rows", async ({ name, sql }) => {
    expect((await engine.query(sql)).rows).toEqual(sparkRows.get(name));
  });
});
