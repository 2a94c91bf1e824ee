import { describe, expect, test } from 'vitest';
import { functions as F } from '../../src/index.js';
import { hiveRows, testSession } from '../support/session.js';

describe.each([{}, { 'spark.executor.memory': '4m' }])('with %j', (settings) => {
  const spark = testSession(settings);
  const planOf = async (sql) => (await hiveRows(spark, `EXPLAIN ${sql}`)).join('\n');

  test('an aggregate that is used several times is computed once, and filtered for each use', async () => {
    const sql = `WITH t AS (SELECT id % 50000 k, sum(id) s FROM range(0, 100000, 1, 3) GROUP BY 1)
                 SELECT count(*), sum(b.s - a.s) FROM t a JOIN t b ON a.k + 1 = b.k WHERE a.s > (SELECT avg(s) FROM t)`;
    expect((await planOf(sql)).match(/ReusedResult/g)).toHaveLength(3);
    expect(await hiveRows(spark, sql)).toEqual(['24999\t49998']);
  });

  test('aggregates that differ only in a constant are not mistaken for each other', async () => {
    const sql = 'SELECT (SELECT sum(id + 1) FROM range(4)), (SELECT sum(id + 2) FROM range(4))';
    expect(await hiveRows(spark, sql)).toEqual(['10\t14']);
  });

  test('strings from joined tables group as they do without their codes', async () => {
    const rows = `SELECT id, a, b, c FROM range(0, 60000, 1, 2)
      JOIN (SELECT id x, nullif('a long name, number ' || id % 90, 'a long name, number 7') a, id % 4 b FROM range(700)) ON id % 700 = x
      LEFT JOIN (SELECT id y, string(id % 11) c FROM range(290)) ON id % 301 = y`;
    for (const keys of ['a, b', 'a, b, c', 'c, id % 500, a', 'substring(a, 20, 2), c', "a || int('1' || c)"]) {
      const grouped = (from) => hiveRows(spark, `SELECT ${keys}, sum(id) FROM (${from}) GROUP BY ALL ORDER BY ALL`);
      expect(await grouped(rows)).toEqual(await grouped(`${rows} LIMIT 99999`));
    }
  });

  test('joins with the same dimension share its table', async () => {
    const dimension = spark.range(3000).select(F.col('id').as('k'), F.expr('id * 2 AS v')).cache();
    await dimension.createOrReplaceTempView('dimension');
    const branch = (key) => `SELECT v FROM range(20000) JOIN dimension ON id % ${key} = k`;
    expect(await hiveRows(spark, `SELECT sum(v) FROM (${branch(2)} UNION ALL ${branch(5)})`)).toEqual(['100000']);
  });
});
