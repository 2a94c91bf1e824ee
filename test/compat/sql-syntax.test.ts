import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { errorOf } from '../sql/outline.js';

const data = join(process.env.FLINTFRAME_SHARED ?? '../shared', 'data');

const GOLDEN_CASE = /-- !query\n([^]*?)\n-- !query schema\n[^]*?\n-- !query output\n([^]*?)(?=\n-- !query\n|$)/g;

function readAll(folder, ending) {
  const names = readdirSync(join(data, folder), { recursive: true }).filter((name) => name.endsWith(ending));
  expect(names).not.toEqual([]);
  return names.map((name) => readFileSync(join(data, folder, name), 'utf8'));
}

const isRejected = (sql) => (errorOf(sql)?.condition ?? 'UNSUPPORTED_FEATURE') !== 'UNSUPPORTED_FEATURE';

test('the TPC-H queries parse', () => {
  expect(readAll('tpc/tpch', '.sql').filter((sql) => errorOf(sql))).toEqual([]);
});

test('the TPC-DS queries parse, or name the feature that is missing', () => {
  expect(readAll('tpc/tpcds', '.sql').filter(isRejected)).toEqual([]);
});

test("no statement that succeeds in Spark's golden files is taken for a mistake", () => {
  const cases = readAll('spark-sql-golden/results', '.out').flatMap((text) => [...text.matchAll(GOLDEN_CASE)]);
  const valid = cases.filter(([, , output]) => !output.includes('"errorClass"')).map(([, sql]) => sql);
  expect(valid.length).toBeGreaterThan(5000);
  expect(valid.filter(isRejected)).toEqual([]);
});
