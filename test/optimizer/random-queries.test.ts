import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hiveRows, testSession } from '../support/session.js';
import { analyzed, define, optimizeChecked } from './plans.js';
import { queryCases } from './random-queries.js';

const spark = testSession();

const OPTIONAL_RULES = `CollapseProjections PruneColumns FoldConstants SimplifyBooleans SimplifyNulls
  PushDownPredicates StrengthenOuterJoins PropagateEmptyRelations ReorderJoins`.split(/\s+/);

test('every rule keeps a random plan valid, and every batch settles', async () => {
  await fc.assert(
    fc.asyncProperty(queryCases, async ({ views, sql }) => {
      for (const view of views) await define(view);
      const plan = await analyzed(sql);
      expect(() => optimizeChecked(plan)).not.toThrow();
    }),
    { numRuns: 200 },
  );
});

test('a random query gives the rows of the reference with all rules, with some, and with none', async () => {
  await fc.assert(
    fc.asyncProperty(queryCases, fc.subarray(OPTIONAL_RULES), async ({ views, sql, expected }, some) => {
      for (const view of views) await spark.sql(view);
      const lines = expected.map((row) => row.map((value) => value ?? 'NULL').join('\t')).sort();
      for (const excluded of ['', some.join(), '*']) {
        spark.conf.set('spark.sql.optimizer.excludedRules', excluded);
        expect((await hiveRows(spark, sql)).sort(), `without the rules "${excluded}"`).toEqual(lines);
      }
    }),
    { numRuns: 120 },
  );
});
