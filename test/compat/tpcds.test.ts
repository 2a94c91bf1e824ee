import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { checkQuery } from '../../bench/answers.mjs';
import { startEngine } from '../../bench/peers/engine.mjs';
import { readQueries, tpcdsTables } from '../../bench/tpc/datasets.mjs';

const SCALE = 0.05;
const queries = readQueries(join(process.env.FLINTFRAME_SHARED ?? '../shared', 'data/tpc/tpcds'));
const answered = new Set();
let engines = [];

beforeAll(async () => {
  // At this scale some counts that the queries divide by are zero.
  const options = { threads: 2, tables: tpcdsTables('parquet', SCALE), conf: { 'spark.sql.ansi.enabled': 'false' } };
  engines = await Promise.all(['flintframe', 'duckdb'].map((name) => startEngine(name, options)));
});
afterAll(() => Promise.all(engines.map((engine) => engine.stop())));

test.each(queries)("TPC-DS $name gives DuckDB's rows", async (query) => {
  const { rows } = await engines[0].query(query.sql);
  if (rows.length > 0) answered.add(query.name);
  await expect(checkQuery(query, rows, engines[0], engines[1])).resolves.toBeUndefined();
});

test('there are 103 queries, and most have rows even at this scale', () => {
  expect(queries).toHaveLength(103);
  expect(answered.size).toBeGreaterThan(75);
});
