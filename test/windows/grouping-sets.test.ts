import fc from 'fast-check';
import { expect, test } from 'vitest';
import { functions as F } from '../../src/index.js';
import { hiveRows, testSession } from '../support/session.js';

const spark = testSession({ 'spark.flintframe.batchRows': 64 });
const sorted = async (sql) => (await hiveRows(spark, sql)).sort();

const KEYS = ['a', 'b', 'c'];
const rowsOf = (count, tasks) =>
  `(SELECT id, nullif(id % 3, 0) a, string(id % 4) b, array(id % 2) c FROM range(0, ${count}, 1, ${tasks}))`;

test('grouping sets are the union of a GROUP BY for each', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.subarray(KEYS), { minLength: 1, maxLength: 5 }),
      fc.constantFrom(rowsOf(0, 1), rowsOf(200, 1), rowsOf(200, 3)),
      fc.constantFrom('sum(id), avg(id), max(b)', 'count(DISTINCT id % 7), min(a)'),
      async (sets, rows, aggregates) => {
        const list = sets.map((set) => `(${set})`);
        const branches = sets.map((set) => {
          const id = KEYS.reduce((bits, key) => 2 * bits + Number(!set.includes(key)), 0);
          const keys = KEYS.map((key) => (set.includes(key) ? key : 'NULL'));
          return `SELECT ${keys}, ${id}, ${aggregates} FROM ${rows} GROUP BY ${[...set, 'true']}`;
        });
        expect(
          await sorted(
            `SELECT a, b, c, grouping_id(), ${aggregates} FROM ${rows} GROUP BY a, b, c GROUPING SETS (${list})`,
          ),
        ).toEqual(await sorted(branches.join(' UNION ALL ')));
      },
    ),
    { numRuns: 25 },
  ));

test('a cube of many keys has all its sets', async () => {
  const keys = Array.from({ length: 8 }, (_, bit) => `id & ${2 ** bit}`);
  const cells = `SELECT count(*) n FROM range(256) GROUP BY CUBE(${keys})`;
  expect(await hiveRows(spark, `SELECT count(*), sum(n) FROM (${cells})`)).toEqual([`${3 ** 8}\t${256 * 256}`]);
});

test('INTERSECT ALL and EXCEPT ALL count copies', () => {
  const bags = fc.array(fc.constantFrom('NULL', '1', '2', '3'), { minLength: 1 });
  return fc.assert(
    fc.asyncProperty(bags, bags, async (left, right) => {
      const [common, rest] = [[], [...left]];
      for (const value of right) if (rest.includes(value)) common.push(...rest.splice(rest.indexOf(value), 1));
      const query = (operator) =>
        [left, right].map((bag) => `VALUES ${bag.map((value) => `(int(${value}))`)}`).join(operator);
      expect(await sorted(query(' INTERSECT ALL '))).toEqual(common.sort());
      expect(await sorted(query(' EXCEPT ALL '))).toEqual(rest.sort());
    }),
    { numRuns: 20 },
  );
});

test('rollup, cube, groupingSets, intersectAll and exceptAll of DataFrames', async () => {
  const df = await spark.sql("VALUES ('x', 1), ('x', 2), ('y', 2) t(k, v)");
  const totals = async (grouped) => (await grouped.agg(F.grouping('k'), F.sum('v')).toHiveStrings()).sort();
  expect(await totals(df.rollup('k'))).toEqual(['NULL\t1\t5', 'x\t0\t3', 'y\t0\t2']);
  expect(await totals(df.cube('k', 'v'))).toHaveLength(8);
  expect(await totals(df.groupingSets([['v'], []], 'k', 'v'))).toEqual([
    'NULL\t1\t1\t1',
    'NULL\t2\t1\t4',
    'NULL\tNULL\t1\t5',
  ]);
  const values = df.select('v');
  expect(await values.exceptAll(values.distinct()).toHiveStrings()).toEqual(['2']);
  expect(await values.intersectAll(values).count()).toBe(3);
  expect(() => df.groupingSets(['k'] as never)).toThrow(/array of at least one array/);
  expect(() => df.cube(Array(13).fill('k'))).toThrow(/4096 grouping sets/);
});
