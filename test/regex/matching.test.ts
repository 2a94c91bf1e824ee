import fc from 'fast-check';
import { expect, test } from 'vitest';
import { functions as F } from '../../src/index.js';
import { patterns } from '../support/patterns.js';
import { hiveRows, testSession } from '../support/session.js';

const spark = testSession();

test('random patterns match what JavaScript matches, in the syntax that both have', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'aab é'), maxLength: 12 });
  const cases = fc.sample(fc.tuple(text, patterns('shared')), 1500);
  const rows = await spark
    .createDataFrame(cases, 's string, p string')
    .selectExpr("regexp_replace(s, p, '<$0>')")
    .collect();
  for (const [i, [s, p]] of cases.entries())
    expect(rows[i].get(0), `${p} in ${s}`).toBe(s.replace(new RegExp(p, 'gu'), '<$&>'));
});

test('a search goes on after its stack and its list of matches have grown', async () => {
  const sql =
    "SELECT s RLIKE '^(a|bc)*$', size(split(s, 'a')) FROM (SELECT repeat('abc', 100000 + id) s FROM range(2))";
  expect(await hiveRows(spark, sql)).toEqual(['true\t100001', 'true\t100002']);
});

test('nested loops do not try the same way twice', async () => {
  expect(await hiveRows(spark, "SELECT repeat('a', 60) || '!' RLIKE '^(a+)+$'")).toEqual(['false']);
});

test.each(["repeat('a', 60)", "repeat('a', 60 + id)"])('an endless search of %s can be cancelled', async (text) => {
  const endless = await spark.sql(`SELECT ${text} RLIKE '^(a+)+\\\\1[bc]' FROM range(1)`);
  await expect(endless.collect({ signal: AbortSignal.timeout(600) })).rejects.toMatchObject({ name: 'TimeoutError' });
});

test('columns are chosen by a pattern', async () => {
  const frame = await spark.sql('SELECT 1 AS a, 2 AS Ab, 3 AS c');
  expect(await frame.select(frame.colRegex('`(a)?+.+`')).columns()).toEqual(['Ab', 'c']);
  expect(await frame.where(F.col('a').rlike('^\\d$')).count()).toBe(1);
});
