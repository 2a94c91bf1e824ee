import { describe, expect, test } from 'vitest';
import { hiveRows, testSession } from '../support/session.js';
import { planOf } from './plans.js';

describe('EXISTS and IN', () => {
  test('become semi and anti joins', async () => {
    expect(
      await planOf(
        'SELECT a FROM t WHERE a IN (SELECT e FROM v) AND NOT EXISTS (SELECT * FROM u WHERE c = a AND d > b)',
      ),
    ).toMatchInlineSnapshot(`
      "
      Project [a]
      +- Join LeftAnti, ((c = a) AND (d > b)), BuildRight
         :- Join LeftSemi, (a = e), BuildRight
         :  :- Relation [a, b] t
         :  +- Relation [e] v
         +- Relation [c, d] u
      "
    `);
  });

  test('match unknown comparisons when negated', async () => {
    expect(await planOf('SELECT a FROM t WHERE a NOT IN (SELECT c FROM u)')).toMatchInlineSnapshot(`
      "
      Join LeftAnti, ((a = c) OR isnull((a = c))), BuildRight
      :- Relation [a] t
      +- Relation [c] u
      "
    `);
  });

  test('become marks inside other expressions', async () => {
    expect(await planOf('SELECT a FROM t WHERE b = 1 OR EXISTS (SELECT * FROM u WHERE c = a)')).toMatchInlineSnapshot(`
      "
      Project [a]
      +- Filter ((b = 1) OR exists)
         +- Join Mark(exists), (c = a), BuildRight
            :- Relation [a, b] t
            +- Relation [c] u
      "
    `);
  });

  test('run ahead of the query when EXISTS is not correlated', async () => {
    expect(await planOf('SELECT a FROM t WHERE EXISTS (SELECT * FROM u WHERE c = 1)')).toMatchInlineSnapshot(`
      "
      Filter isnotnull(scalar-subquery)
      :- Subquery
      :  +- Project [true AS found]
      :     +- Limit 1
      :        +- Filter (c = 1)
      :           +- Relation [c] u
      +- Relation [a] t
      "
    `);
  });

  test('draw a random value once for each row', async () => {
    expect(await planOf('SELECT a FROM t WHERE CAST(rand(1) * 9 AS INT) IN (SELECT c FROM u)')).toMatchInlineSnapshot(`
      "
      Project [a]
      +- Join LeftSemi, (value = c), BuildRight
         :- Project [a, cast((rand(1) * 9) as int) AS value]
         :  +- Relation [a] t
         +- Relation [c] u
      "
    `);
  });

  test('keep a limit below a condition on outer columns alone', async () => {
    expect(await planOf('SELECT a FROM t WHERE a IN (SELECT c FROM u WHERE b > 0 ORDER BY d LIMIT 3)'))
      .toMatchInlineSnapshot(`
      "
      Join LeftSemi, (a = c), BuildRight
      :- Project [a]
      :  +- Filter (b > 0)
      :     +- Relation [a, b] t
      +- Project [c]
         +- Limit 3
            +- Sort [d ASC NULLS FIRST], true
               +- Relation [c, d] u
      "
    `);
  });

  test('join the side of an outer join that they read', async () => {
    expect(await planOf('SELECT a, c FROM t LEFT JOIN u ON a = c AND d IN (SELECT e FROM v)')).toMatchInlineSnapshot(`
      "
      Join LeftOuter, (a = c), BuildRight
      :- Relation [a] t
      +- Project [c]
         +- Filter exists
            +- Join Mark(exists), (d = e), BuildRight
               :- Relation [c, d] u
               +- Relation [e] v
      "
    `);
  });
});

describe('scalar subqueries', () => {
  test('are grouped by what they compare with the outer row', async () => {
    expect(await planOf('SELECT a FROM t WHERE b > (SELECT max(d) FROM u WHERE c = a)')).toMatchInlineSnapshot(`
      "
      Project [a]
      +- Join Inner, ((a = c) AND (b > max(d))), BuildRight
         :- Relation [a, b] t
         +- Aggregate [c], [max(d) AS max(d)]
            +- Relation [c, d] u
      "
    `);
  });

  test('count zero for an outer row without partners', async () => {
    expect(await planOf('SELECT (SELECT count(*) + 1 FROM u WHERE c = a) AS x FROM t')).toMatchInlineSnapshot(`
      "
      Project [(coalesce(count(1), 0) + 1) AS x]
      +- Join LeftOuter, (a = c), BuildRight
         :- Relation [a] t
         +- Aggregate [c], [count(1) AS count(1)]
            +- Relation [c] u
      "
    `);
  });

  test('check for a second row after the join', async () => {
    expect(await planOf('SELECT (SELECT d FROM u WHERE c = a) AS x FROM t')).toMatchInlineSnapshot(`
      "
      Project [CASE WHEN single_row(coalesce(rows, 0)) THEN d ELSE null END AS x]
      +- Join LeftOuter, (a = c), BuildRight
         :- Relation [a] t
         +- Aggregate [c], [first(d) AS d, count(1) AS rows]
            +- Project [d, c]
               +- Relation [c, d] u
      "
    `);
  });

  test('join the distinct outer values for other comparisons', async () => {
    expect(await planOf('SELECT (SELECT max(d) FROM u WHERE c < a) AS x FROM t')).toMatchInlineSnapshot(`
      "
      Project [max(d) AS x]
      +- Join LeftOuter, (a <=> a), BuildLeft
         :- Relation [a] t
         +- Aggregate [a], [max(d) AS max(d)]
            +- Project [d, a]
               +- Join Inner, (c < a), BuildRight
                  :- Aggregate [a], []
                  :  +- Relation [a] t
                  +- Relation [c, d] u
      "
    `);
  });

  test('take the first row by an aggregate', async () => {
    expect(await planOf('SELECT (SELECT d FROM u WHERE c = a ORDER BY d DESC LIMIT 1) AS x FROM t'))
      .toMatchInlineSnapshot(`
      "
      Project [CASE WHEN isnotnull(row) THEN struct_field(row, 1) ELSE null END AS x]
      +- Join LeftOuter, (a = c), BuildRight
         :- Relation [a] t
         +- Aggregate [c], [max(struct(d, d)) AS row]
            +- Project [d, c]
               +- Relation [c, d] u
      "
    `);
  });
});

test.each([
  [
    'SELECT * FROM t LEFT JOIN u ON EXISTS (SELECT * FROM v WHERE e = a AND e = c)',
    'UNSUPPORTED_CORRELATED_EXPRESSION_IN_JOIN_CONDITION',
  ],
  ['SELECT (SELECT max(c) FROM u WHERE c < m[1]) FROM v', 'UNSUPPORTED_CORRELATED_REFERENCE_DATA_TYPE'],
])('%s is refused, with its place', async (sql, reason) => {
  await expect(planOf(sql)).rejects.toMatchObject({
    condition: `UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.${reason}`,
    origin: expect.anything(),
  });
});

test('subqueries that would double at every level are refused', async () => {
  const nested = (sql, wrap) => Array.from({ length: 30 }).reduce(wrap, sql);
  const copying = nested(
    'SELECT a FROM t',
    (sql) => `SELECT a FROM (${sql}) WHERE a > (SELECT max(c) FROM u WHERE c < a)`,
  );
  const doubling = nested('SELECT max(a) AS a FROM t WHERE b = e', (sql) => `SELECT a + a AS a FROM (${sql})`);
  for (const sql of [copying, `SELECT (${doubling}) FROM v`])
    await expect(planOf(sql)).rejects.toMatchObject({ condition: 'QUERY_TOO_COMPLEX' });
});

describe('when run', () => {
  const spark = testSession();
  const run = (sql) =>
    hiveRows(spark, `WITH t(a) AS (VALUES 1, 2, NULL), u(c, d) AS (VALUES (1, 5), (1, 6), (2, 7), (NULL, 8)) ${sql}`);

  test('a second row is an error only for an outer row that asks for it', async () => {
    expect(await run('SELECT (SELECT d FROM u WHERE c = a) FROM t WHERE a + 0 = 2')).toEqual(['7']);
    await expect(run('SELECT (SELECT d FROM u WHERE c = a) FROM t')).rejects.toMatchObject({
      condition: 'SCALAR_SUBQUERY_TOO_MANY_ROWS',
    });
  });

  test('an unknown IN does not equal false', async () => {
    expect(await run('SELECT a FROM t WHERE (a + 1 IN (SELECT c FROM u)) = false')).toEqual([]);
  });

  test('a correlated LIMIT 0 has no row', async () => {
    expect(await run('SELECT a FROM t WHERE EXISTS (SELECT * FROM u WHERE c = a LIMIT 0)')).toEqual([]);
  });
});
