import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hiveRows, testSession, withSession } from '../support/session.js';

const spark = testSession();

test('a recursive query finds every path of a random graph without cycles', async () => {
  const edge = fc.tuple(fc.nat(6), fc.integer({ min: 1, max: 3 })).map(([from, length]) => [from, from + length]);
  await fc.assert(
    fc.asyncProperty(fc.array(edge, { minLength: 1, maxLength: 12 }), async (edges) => {
      const ends = [0];
      for (const node of ends) ends.push(...edges.filter(([from]) => from === node).map(([, to]) => to));
      const rows = await hiveRows(
        spark,
        `WITH RECURSIVE edges(a, b) AS (VALUES ${edges.map((pair) => `(${pair})`)}),
         paths(node) AS (SELECT 0 UNION ALL SELECT b FROM paths JOIN edges ON a = node) SELECT * FROM paths`,
      );
      expect(rows.sort()).toEqual(ends.map(String).sort());
    }),
    { numRuns: 25 },
  );
});

test('levels larger than memory spill, and the row limit can be lifted', () =>
  withSession({ 'spark.executor.memory': '8m' }, async (small) => {
    const sql = `WITH RECURSIVE r(n, level) AS (SELECT id, 0 FROM range(400000)
                 UNION ALL SELECT n + 1, level + 1 FROM r WHERE level < 3) SELECT count(*), max(n) FROM r`;
    await expect(hiveRows(small, sql)).rejects.toMatchObject({ condition: 'RECURSION_ROW_LIMIT_EXCEEDED' });
    await small.sql('SET spark.sql.cteRecursionRowLimit=-1');
    expect(await hiveRows(small, sql)).toEqual(['1600000\t400002']);
  }));
