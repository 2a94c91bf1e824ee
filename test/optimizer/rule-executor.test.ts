import { expect, test } from 'vitest';
import { rule } from '../../src/optimizer/rule.js';
import { runBatches } from '../../src/optimizer/rule-executor.js';
import { limit, local, project } from '../../src/plan/logical.js';
import { inspectPlan } from './inspect-plan.js';
import { analyzed, planOf } from './plans.js';

const countDown = rule('CountDown', (plan) => (plan.count > 0 ? limit(plan.count - 1, 0, plan.child) : plan));
const run = (count, runs, inspect) =>
  runBatches(limit(count, 0, local([], [])), [{ name: 'Test', runs, rules: [countDown] }], [], inspect);

test('a batch runs once, or until nothing changes', () => {
  expect(run(5, 'once').count).toBe(4);
  expect(run(5, 'untilStable').count).toBe(0);
});

test('a batch that does not settle is cut short, and is an error under inspection', () => {
  expect(run(1000, 'untilStable').count).toBeGreaterThan(0);
  expect(() => run(1000, 'untilStable', inspectPlan)).toThrow('CountDown still changes the result of the batch "Test"');
  expect(() => run(5, 'once', inspectPlan)).toThrow('CountDown still changes');
});

test('inspection names the rule that breaks a plan', async () => {
  const loseInput = rule('LoseInput', (plan) => project(plan.expressions, local([], [])));
  const plan = await analyzed('SELECT a FROM t');
  expect(() => runBatches(plan, [{ name: 'Test', runs: 'once', rules: [loseInput] }], [], inspectPlan)).toThrow(
    'LoseInput made an invalid plan: no input has a#',
  );
});

test('rules are excluded by name or all at once, but not those that a query needs', async () => {
  const sql = 'SELECT 1 + 1 AS x FROM t WHERE a IN (SELECT c FROM u)';
  expect(await planOf(sql, 'FoldConstants, DecorrelateSubqueries')).toMatchInlineSnapshot(`
    "
    Project [(1 + 1) AS x]
    +- Join LeftSemi, (a = c), BuildRight
       :- Relation [a] t
       +- Relation [c] u
    "
  `);
  expect(await planOf(sql, '*')).toMatchInlineSnapshot(`
    "
    Project [(1 + 1) AS x]
    +- Join LeftSemi, (a = c)
       :- Relation [a, b, s] t
       +- Project [c]
          +- Relation [c, d] u
    "
  `);
});
