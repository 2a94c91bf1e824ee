import { describe, expect, test } from 'vitest';
import { planOf } from './plans.js';

describe('predicates', () => {
  test('go through projections, sorts and unions', async () => {
    expect(await planOf('SELECT * FROM (SELECT a + 1 AS x FROM t UNION ALL (SELECT c FROM u ORDER BY d)) WHERE x > 1'))
      .toMatchInlineSnapshot(`
      "
      Union [x]
      :- Project [(a + 1) AS x]
      :  +- Filter ((a + 1) > 1)
      :     +- Relation [a] t
      +- Project [c]
         +- Sort [d ASC NULLS FIRST], true
            +- Filter (c > 1)
               +- Relation [c, d] u
      "
    `);
  });

  test('go below an aggregate where they read only its keys', async () => {
    expect(await planOf('SELECT a, count(*) AS n FROM t GROUP BY a HAVING a > 1 AND n > 2')).toMatchInlineSnapshot(`
      "
      Project [a, count(1) AS n]
      +- Filter (count(1) > 2)
         +- Aggregate [a], [count(1) AS count(1)]
            +- Filter (a > 1)
               +- Relation [a] t
      "
    `);
  });

  test('stay above a limit', async () => {
    expect(await planOf('SELECT * FROM (SELECT a FROM t LIMIT 5) WHERE a > 1')).toMatchInlineSnapshot(`
      "
      Filter (a > 1)
      +- Limit 5
         +- Relation [a] t
      "
    `);
  });

  test('go to the sides of an inner join, or become its condition', async () => {
    expect(await planOf('SELECT a FROM t, u WHERE a = c AND b > 1 AND d > 2')).toMatchInlineSnapshot(`
      "
      Project [a]
      +- Join Inner, (a = c), BuildRight
         :- Project [a]
         :  +- Filter (b > 1)
         :     +- Relation [a, b] t
         +- Project [c]
            +- Filter (d > 2)
               +- Relation [c, d] u
      "
    `);
  });

  test('go only where an outer join allows', async () => {
    expect(await planOf("SELECT a FROM t LEFT JOIN u ON a = c AND b > 1 AND d > 2 WHERE s = 'x' AND c IS NULL"))
      .toMatchInlineSnapshot(`
      "
      Project [a]
      +- Filter isnull(c)
         +- Join LeftOuter, ((a = c) AND (b > 1)), BuildRight
            :- Project [a, b]
            :  +- Filter (s = x)
            :     +- Relation [a, b, s] t
            +- Project [c]
               +- Filter (d > 2)
                  +- Relation [c, d] u
      "
    `);
  });

  test('keep a guard before the division that it protects', async () => {
    expect(await planOf('SELECT a FROM (SELECT * FROM t WHERE b <> 0) WHERE a % b = 1')).toMatchInlineSnapshot(`
      "
      Project [a]
      +- Filter (NOT (b = 0) AND ((a % b) = 1))
         +- Relation [a, b] t
      "
    `);
  });

  test('neither move a random condition nor overtake it', async () => {
    expect(await planOf('SELECT a FROM (SELECT * FROM t, u WHERE rand(1) < 0.5 AND a = c) WHERE b = 1'))
      .toMatchInlineSnapshot(`
      "
      Project [a]
      +- Filter (b = 1)
         +- Filter (rand(1) < 0.5)
            +- Join Inner, (a = c), BuildRight
               :- Relation [a, b] t
               +- Relation [c] u
      "
    `);
  });

  test('over a scan run the most selective first, and what can raise last', async () => {
    expect(await planOf('SELECT item FROM sales WHERE amount > 0 AND item % amount = 1 AND shop = 7'))
      .toMatchInlineSnapshot(`
      "
      Project [item]
      +- Filter ((shop = 7) AND (amount > 0) AND ((item % amount) = 1))
         +- Relation [item, shop, amount] sales
      "
    `);
  });

  test('are derived for each side from an OR, unless they can raise', async () => {
    expect(await planOf('SELECT a FROM t, u WHERE (a = c AND b = 1 AND d = 2) OR (a = c AND b = 3 AND 8 % d = 4)'))
      .toMatchInlineSnapshot(`
      "
      Project [a]
      +- Join Inner, ((a = c) AND (((b = 1) AND (d = 2)) OR ((b = 3) AND ((8 % d) = 4)))), BuildRight
         :- Relation [c, d] u
         +- Filter ((b = 1) OR (b = 3))
            +- Relation [a, b] t
      "
    `);
  });

  test('cross the equalities of joins', async () => {
    expect(await planOf('SELECT a FROM t, u, v WHERE a = c AND c = e AND e IN (1, 2)')).toMatchInlineSnapshot(`
      "
      Project [a]
      +- Join Inner, (c = a), BuildRight
         :- Filter a IN (1, 2)
         :  +- Relation [a] t
         +- Project [c]
            +- Join Inner, (c = e), BuildRight
               :- Filter c IN (1, 2)
               :  +- Relation [c] u
               +- Filter e IN (1, 2)
                  +- Relation [e] v
      "
    `);
  });

  test('cross a left join only to its right side', async () => {
    expect(
      await planOf('SELECT a, c FROM (SELECT * FROM t WHERE a > 1) LEFT JOIN (SELECT * FROM u WHERE c < 9) ON a = c'),
    ).toMatchInlineSnapshot(`
      "
      Join LeftOuter, (a = c), BuildRight
      :- Filter (a > 1)
      :  +- Relation [a] t
      +- Filter ((c < 9) AND (c > 1))
         +- Relation [c] u
      "
    `);
  });
});

describe('outer joins', () => {
  test('pad only the sides whose nulls can survive', async () => {
    expect(await planOf('SELECT a FROM t FULL JOIN u ON a = c WHERE b + 1 > 2')).toMatchInlineSnapshot(`
      "
      Project [a]
      +- Join LeftOuter, (a = c), BuildRight
         :- Project [a]
         :  +- Filter ((b + 1) > 2)
         :     +- Relation [a, b] t
         +- Relation [c] u
      "
    `);
  });

  test('become inner below a join that rejects their nulls', async () => {
    expect(await planOf('SELECT a FROM t LEFT JOIN u ON a = c JOIN v ON d = e')).toMatchInlineSnapshot(`
      "
      Project [a]
      +- Join Inner, (c = a), BuildRight
         :- Relation [a] t
         +- Project [c]
            +- Join Inner, (d = e), BuildRight
               :- Relation [c, d] u
               +- Relation [e] v
      "
    `);
  });

  test('stay where a condition accepts nulls', async () => {
    expect(await planOf('SELECT a FROM t LEFT JOIN u ON a = c WHERE coalesce(d, 1) = 1')).toMatchInlineSnapshot(`
      "
      Project [a]
      +- Filter (coalesce(d, 1) = 1)
         +- Join LeftOuter, (a = c), BuildRight
            :- Relation [a] t
            +- Relation [c, d] u
      "
    `);
  });
});

describe('columns', () => {
  test('are dropped from scans, aggregates and unions', async () => {
    expect(await planOf('SELECT a FROM (SELECT a, max(b) FROM t GROUP BY a UNION ALL SELECT * FROM u)'))
      .toMatchInlineSnapshot(`
      "
      Union [a]
      :- Aggregate [a], []
      :  +- Relation [a] t
      +- Relation [c] u
      "
    `);
  });

  test('are not read for a count', async () => {
    expect(await planOf('SELECT count(*) AS n FROM t')).toMatchInlineSnapshot(`
      "
      Project [count(1) AS n]
      +- Aggregate [], [count(1) AS count(1)]
         +- Relation [] t
      "
    `);
  });

  test('are computed in one projection', async () => {
    expect(await planOf('SELECT x * 2 AS y FROM (SELECT a + b AS x FROM t)')).toMatchInlineSnapshot(`
      "
      Project [((a + b) * 2) AS y]
      +- Relation [a, b] t
      "
    `);
  });

  test('are not computed twice', async () => {
    expect(await planOf('SELECT x * x AS y FROM (SELECT a + b AS x FROM t)')).toMatchInlineSnapshot(`
      "
      Project [(x * x) AS y]
      +- Project [(a + b) AS x]
         +- Relation [a, b] t
      "
    `);
  });
});

describe('limits', () => {
  test('merge, and go into the branches of a union', async () => {
    expect(await planOf('SELECT * FROM (SELECT a FROM t UNION ALL SELECT c FROM u LIMIT 10) LIMIT 20 OFFSET 4'))
      .toMatchInlineSnapshot(`
      "
      Limit 6, offset 4
      +- Union [a]
         :- Limit 10
         :  +- Relation [a] t
         +- Limit 10
            +- Relation [c] u
      "
    `);
  });

  test('go to the kept side of an outer join', async () => {
    expect(await planOf('SELECT a, c FROM t LEFT JOIN u ON a = c LIMIT 3')).toMatchInlineSnapshot(`
      "
      Limit 3
      +- Join LeftOuter, (a = c), BuildLeft
         :- Limit 3
         :  +- Relation [a] t
         +- Relation [c] u
      "
    `);
  });
});

describe('empty relations', () => {
  test('take their joins and union branches with them', async () => {
    expect(await planOf('SELECT a FROM t JOIN u ON a = c WHERE 1 = 0 UNION ALL SELECT e FROM v'))
      .toMatchInlineSnapshot(`
      "
      Project [e AS a]
      +- Relation [e] v
      "
    `);
  });

  test('leave nulls in an outer join', async () => {
    expect(await planOf('SELECT a, c FROM t LEFT JOIN u ON false')).toMatchInlineSnapshot(`
      "
      Project [a, null AS c]
      +- Relation [a] t
      "
    `);
  });

  test('still give a row to an aggregate without groups', async () => {
    expect(await planOf('SELECT count(*) AS n FROM t WHERE a = NULL')).toMatchInlineSnapshot(`
      "
      Project [count(1) AS n]
      +- Aggregate [], [count(1) AS count(1)]
         +- LocalRelation <empty>, []
      "
    `);
  });
});

describe('sorts', () => {
  test('go where nothing sees their order', async () => {
    expect(await planOf('SELECT max(a) AS x FROM (SELECT a FROM t ORDER BY b)')).toMatchInlineSnapshot(`
      "
      Project [max(a) AS x]
      +- Aggregate [], [max(a) AS max(a)]
         +- Relation [a] t
      "
    `);
  });

  test('stay below a limit, and below an aggregate that sees order', async () => {
    expect(await planOf('SELECT first(a) AS x FROM (SELECT a FROM (SELECT * FROM t ORDER BY s, s LIMIT 5) ORDER BY b)'))
      .toMatchInlineSnapshot(`
      "
      Project [first(a) AS x]
      +- Aggregate [], [first(a) AS first(a)]
         +- Project [a]
            +- Sort [b ASC NULLS FIRST], true
               +- Project [a, b]
                  +- Limit 5
                     +- Sort [s ASC NULLS FIRST], true
                        +- Relation [a, b, s] t
      "
    `);
  });
});
