import { expect, test } from 'vitest';
import { analyze } from '../../src/analyzer/analyze.js';
import { MAX_EXPRESSION_DEPTH } from '../../src/analyzer/limits.js';
import { createAnalyzer, fn, local, select, term, union, where, withColumn } from './fixture.js';

const { plan, error, context } = await createAnalyzer();
const df = local('a INT');

function repeat(times, start, step) {
  return Array.from({ length: times }).reduce((last, _, index) => step(last, index), start);
}

test('1,000 columns are added one by one', async () => {
  const wide = repeat(1000, df, (last, i) => withColumn(last, `c${i}`, i === 0 ? 'a' : `c${i - 1} + 1`));
  expect((await analyze(wide, context)).output).toHaveLength(1001);
});

test('a column is replaced 10,000 times, and a filter still reaches the start', async () => {
  const next = term('b + 1');
  const long = repeat(10_000, select(df, 'a AS b'), (last) => withColumn(last, 'b', next));
  expect((await plan(where(long, 'a > 0'))).output).toHaveLength(1);
});

test.each([
  ['left', (last) => union(last, df)],
  ['right', (last) => union(df, last)],
])('a 1,000-way union that leans %s is one Union', async (_, step) => {
  expect((await plan(repeat(999, df, step))).children).toHaveLength(1000);
});

test('IN takes 10,000 values', async () => {
  const values = Array.from({ length: 10_000 }, (_, value) => value);
  expect((await plan(where(df, `a IN (${values})`))).condition.args).toHaveLength(10_001);
});

test('an expression may nest up to the limit and no further', async () => {
  const one = term('1');
  const nested = (depth) =>
    select(
      df,
      repeat(depth - 1, term('a'), (last) => fn('+', last, one)),
    );
  expect((await plan(nested(MAX_EXPRESSION_DEPTH))).output).toHaveLength(1);
  for (const depth of [MAX_EXPRESSION_DEPTH + 1, 100_000]) {
    expect((await error(nested(depth))).message).toContain(`limit of ${MAX_EXPRESSION_DEPTH} levels`);
  }
});

test('an expression or a plan that keeps doubling is refused', async () => {
  const doubled = repeat(60, term('a'), (last) => fn('coalesce', last, last));
  expect(await error(select(df, doubled))).toMatchObject({ condition: 'QUERY_TOO_COMPLEX' });
  const usedTwice = repeat(60, fn('isnull', term('a')), (last) => fn('nullif', last, fn('isnull', term('a'))));
  expect(await error(select(df, usedTwice))).toMatchObject({ condition: 'QUERY_TOO_COMPLEX' });
  expect(await error(repeat(60, df, (last) => union(last, last)))).toMatchObject({ condition: 'QUERY_TOO_COMPLEX' });
});
