import { expect, test } from 'vitest';
import { functions as F, Window } from '../../src/index.js';
import { testSession } from '../support/session.js';

const spark = testSession();
const sales = () =>
  spark.sql(`VALUES ('a', DATE'2024-01-01', 1), ('a', DATE'2024-01-02', 2), ('a', DATE'2024-01-09', 4), ('b', DATE'2024-01-02', 8)
             t(shop, day, n)`);

test('windows are built step by step, and each step leaves the last as it was', async () => {
  const byDay = Window.partitionBy('shop').orderBy('day');
  const result = (await sales()).select(
    F.sum('n').over(byDay.rangeBetween(-6, Window.currentRow)),
    F.sum('n').over(byDay.rowsBetween(1, Window.unboundedFollowing)),
    F.sum('n').over(byDay),
    F.sum('n').over(),
    F.lag('shop', 1, 'none').over(byDay),
    F.rank()
      .over(Window.orderBy(F.desc('day')))
      .as('latest'),
    'n',
  );
  expect(await result.orderBy('n').toHiveStrings()).toEqual([
    '1\t6\t1\t15\tnone\t4\t1',
    '3\t4\t3\t15\ta\t2\t2',
    '4\tNULL\t7\t15\ta\t1\t4',
    '8\tNULL\t8\t15\tnone\t2\t8',
  ]);
  expect((await result.columns())[0]).toBe(
    'sum(n) OVER (PARTITION BY shop ORDER BY day ASC NULLS FIRST RANGE BETWEEN -6 FOLLOWING AND CURRENT ROW)',
  );
});

test('a filter after withColumn sees the window of all rows', async () => {
  const shares = (await sales()).withColumn('total', F.sum('n').over(Window.partitionBy('shop')));
  expect(await shares.filter("n = 2 AND shop = 'a'").select('total').toHiveStrings()).toEqual(['7']);
});

test('bad arguments are refused at the call', () => {
  expect(() => F.sum('n').over(Window as never)).toThrow(/The argument of over\(\)/);
  expect(() => Window.rowsBetween(0.5, 1)).toThrow(/A bound of a frame/);
});
