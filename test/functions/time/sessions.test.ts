import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { functions as F, LocalTime } from '../../../src/index.js';
import { newPath } from '../../support/folders.js';
import { hiveRows, testSession, withSession } from '../../support/session.js';

const spark = testSession();

test('a query sees one instant, and a later run a new one', async () => {
  const frame = await spark.sql(
    "SELECT unix_micros(max(t)), count(*) FROM VALUES now(), timestamp('now') AS v(t) WHERE t = (SELECT current_timestamp)",
  );
  const [first] = await frame.collect();
  await setTimeout(3);
  const [second] = await frame.collect();
  expect([first.get(1), second.get(1)]).toEqual([2, 2]);
  expect(second.get(0)).toBeGreaterThan(first.get(0));
});

test('groups a DataFrame by a time window', async () => {
  const counts = spark
    .range(5)
    .groupBy(F.window(F.timestamp_seconds('id'), '3 seconds'))
    .count();
  const rows = await counts.select(F.second('window.end'), 'count').orderBy('window').toHiveStrings();
  expect(rows).toEqual(['3\t3', '6\t2']);
});

test('a time of day goes to Parquet and back', async () => {
  const path = newPath();
  const time = new LocalTime(36_672_500_000);
  await spark.range(1).select(F.lit(time).as('t')).write.parquet(path);
  const rows = await spark.read.parquet(path).filter("t > TIME '10:11:12'").collect();
  expect(rows.map(({ t }) => t)).toEqual([time]);
  expect(String(time)).toBe('10:11:12.5');
});

test.each([
  ['spark.sql.legacy.timeParserPolicy', 'LEGACY', 'corrected'],
  ['spark.sql.legacy.allowNegativeScaleOfDecimal', 'true', 'false'],
  ['spark.sql.legacy.literal.pickMinimumPrecision', 'false', 'true'],
])('refuses %s=%s, which it would ignore', async (key, other, usual) => {
  await expect(spark.sql(`SET ${key}=${other}`)).rejects.toThrow(
    `UNSUPPORTED_FEATURE] flintframe does not support the value ${other} of "${key}"`,
  );
  expect(await hiveRows(spark, `SET ${key}=${usual}`)).toEqual([`${key}\t${usual}`]);
});

test.each([
  ['spark.sql.legacy.consecutiveStringLiterals.enabled', "SELECT 'a''b'", 'ab'],
  ['spark.sql.parser.escapedStringLiterals', String.raw`SELECT 'a\tb'`, String.raw`a\tb`],
  ['spark.sql.ansi.doubleQuotedIdentifiers', 'SELECT "id" FROM range(1)', '0'],
])('honours %s', (key, sql, row) =>
  withSession({ [key]: true }, async (session) => expect(await hiveRows(session, sql)).toEqual([row])),
);
