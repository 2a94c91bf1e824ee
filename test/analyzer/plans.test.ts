import { expect, test } from 'vitest';
import { createAnalyzer } from './fixture.js';

const { printed } = await createAnalyzer();

test('ORDER BY carries up a column that is not selected', async () => {
  const sql = 'SELECT a AS x FROM t ORDER BY b DESC, x, 1 LIMIT 3 OFFSET 2';
  expect(await printed(sql)).toMatchInlineSnapshot(`
    "Limit 3, offset 2
    +- Project [x#3]
       +- Sort [b#2 DESC NULLS LAST, x#3 ASC NULLS FIRST, x#3 ASC NULLS FIRST], true
          +- Project [a#1 AS x#3, b#2]
             +- LocalRelation <empty>, [a#1, b#2]"
  `);
});

test('ORDER BY ALL sorts by each selected column', async () => {
  const sql = 'SELECT b, a FROM t ORDER BY ALL DESC';
  expect(await printed(sql)).toMatchInlineSnapshot(`
    "Sort [b#2 DESC NULLS LAST, a#1 DESC NULLS LAST], true
    +- Project [b#2, a#1]
       +- LocalRelation <empty>, [a#1, b#2]"
  `);
});

test('GROUP BY takes positions and aliases, and equal groups and aggregates are kept once', async () => {
  const sql = 'SELECT a + 1 AS x, b, max(a) - min(a) AS y, max(a) AS z FROM t GROUP BY x, 2, b';
  expect(await printed(sql)).toMatchInlineSnapshot(`
    "Project [(a + 1)#3 AS x#6, b#2, (max(a)#4 - min(a)#5) AS y#7, max(a)#4 AS z#8]
    +- Aggregate [(a#1 + 1) AS (a + 1)#3, b#2], [max(a#1) AS max(a)#4, min(a#1) AS min(a)#5]
       +- LocalRelation <empty>, [a#1, b#2]"
  `);
});

test('GROUP BY ALL groups by the items without an aggregate', async () => {
  const sql = 'SELECT a, count(*) AS n, -b AS x FROM t GROUP BY ALL';
  expect(await printed(sql)).toMatchInlineSnapshot(`
    "Project [a#1, count(1)#4 AS n#5, negative(b)#3 AS x#6]
    +- Aggregate [a#1, negative(b#2) AS negative(b)#3], [count(1) AS count(1)#4]
       +- LocalRelation <empty>, [a#1, b#2]"
  `);
});

test('HAVING and ORDER BY add the aggregates and groups that they need', async () => {
  const sql = 'SELECT count(*) AS n FROM t GROUP BY b HAVING max(a) > 1 AND n > 2 ORDER BY min(a), b';
  expect(await printed(sql)).toMatchInlineSnapshot(`
    "Project [n#6]
    +- Sort [min(a)#5 ASC NULLS FIRST, b#2 ASC NULLS FIRST], true
       +- Project [n#6, min(a)#5, b#2]
          +- Filter ((max(a)#4 > 1) AND (n#6 > 2))
             +- Project [count(1)#3 AS n#6, max(a)#4, min(a)#5, b#2]
                +- Aggregate [b#2], [count(1) AS count(1)#3, max(a#1) AS max(a)#4, min(a#1) AS min(a)#5]
                   +- LocalRelation <empty>, [a#1, b#2]"
  `);
});

test('HAVING prefers a group to an alias, and ORDER BY the alias', async () => {
  const sql = 'SELECT -a AS a FROM t GROUP BY a HAVING a > 1 ORDER BY a';
  expect(await printed(sql)).toMatchInlineSnapshot(`
    "Sort [a#3 ASC NULLS FIRST], true
    +- Project [a#3]
       +- Filter (a#1 > 1)
          +- Project [negative(a#1) AS a#3, a#1]
             +- Aggregate [a#1], []
                +- LocalRelation <empty>, [a#1, b#2]"
  `);
});

test('a lateral alias is computed once', async () => {
  const sql = 'SELECT a + 1 AS x, x * x AS y, y - x AS z FROM t';
  expect(await printed(sql)).toMatchInlineSnapshot(`
    "Project [x#3, y#4, (y#4 - x#3) AS z#5]
    +- Project [a#1, b#2, x#3, (x#3 * x#3) AS y#4]
       +- Project [a#1, b#2, (a#1 + 1) AS x#3]
          +- LocalRelation <empty>, [a#1, b#2]"
  `);
});

test('a full join with USING merges its keys and keeps the originals within reach', async () => {
  const sql = 'SELECT a, u.a FROM t FULL JOIN u USING (a)';
  expect(await printed(sql)).toMatchInlineSnapshot(`
    "Project [a#5, a#1]
    +- Project [a#5, a#1, a#3]
       +- Project [coalesce(a#3, a#1) AS a#5, a#3, b#4, a#1, c#2]
          +- Join FullOuter, (a#3 = a#1)
             :- LocalRelation <empty>, [a#3, b#4]
             +- LocalRelation <empty>, [a#1, c#2]"
  `);
});

test('a subquery marks the columns of the enclosing query', async () => {
  const sql = 'SELECT a FROM t WHERE EXISTS (SELECT 1 FROM t inside WHERE a = t.b)';
  expect(await printed(sql)).toMatchInlineSnapshot(`
    "Project [a#1]
    +- Filter exists-subquery
       :- Subquery
       :  +- Project [1 AS 1#5]
       :     +- Filter (a#3 = outer(b#2))
       :        +- LocalRelation <empty>, [a#3, b#4]
       +- LocalRelation <empty>, [a#1, b#2]"
  `);
});

test("an aggregate of the enclosing query's columns is computed by that query", async () => {
  const sql = 'SELECT a FROM t GROUP BY a HAVING EXISTS (SELECT 1 FROM u WHERE u.a = max(t.a))';
  expect(await printed(sql)).toMatchInlineSnapshot(`
    "Project [a#1]
    +- Filter exists-subquery
       :- Subquery
       :  +- Project [1 AS 1#6]
       :     +- Filter (a#4 = outer(max(a)#3))
       :        +- LocalRelation <empty>, [a#4, c#5]
       +- Project [a#1, max(a)#3]
          +- Aggregate [a#1], [max(a#1) AS max(a)#3]
             +- LocalRelation <empty>, [a#1, b#2]"
  `);
});

test('IN widens both of its sides', async () => {
  const sql = 'SELECT id FROM range(3) WHERE id IN (SELECT a FROM t)';
  expect(await printed(sql)).toMatchInlineSnapshot(`
    "Project [id#1]
    +- Filter id#1 IN (list-subquery)
       :- Subquery
       :  +- Project [cast(a#2 as bigint) AS a#4]
       :     +- Project [a#2]
       :        +- LocalRelation <empty>, [a#2, b#3]
       +- Range (0, 3, step=1), [id#1]"
  `);
});

test('a chain of UNIONs is one Union under one Aggregate', async () => {
  const sql = 'SELECT 1L AS x UNION SELECT a FROM t UNION SELECT 3';
  expect(await printed(sql)).toMatchInlineSnapshot(`
    "Aggregate [x#7], []
    +- Union [x#7]
       :- Project [1 AS x#6]
       :  +- OneRowRelation
       :- Project [cast(a#3 as bigint) AS a#5]
       :  +- Project [a#3]
       :     +- LocalRelation <empty>, [a#3, b#4]
       +- Project [cast(3#1 as bigint) AS 3#2]
          +- Project [3 AS 3#1]
             +- OneRowRelation"
  `);
});

test('UNION ALL keeps the duplicate removal of a UNION below it', async () => {
  const sql = 'TABLE t UNION TABLE t UNION ALL TABLE t';
  expect(await printed(sql)).toMatchInlineSnapshot(`
    "Union [a#9, b#10]
    :- Aggregate [a#7, b#8], []
    :  +- Union [a#7, b#8]
    :     :- LocalRelation <empty>, [a#5, b#6]
    :     +- LocalRelation <empty>, [a#3, b#4]
    +- LocalRelation <empty>, [a#1, b#2]"
  `);
});

test('EXCEPT is an anti join in which nulls are equal', async () => {
  const sql = 'TABLE t EXCEPT TABLE t';
  expect(await printed(sql)).toMatchInlineSnapshot(`
    "Aggregate [a#3, b#4], []
    +- Join LeftAnti, ((a#3 <=> a#1) AND (b#4 <=> b#2))
       :- LocalRelation <empty>, [a#3, b#4]
       +- LocalRelation <empty>, [a#1, b#2]"
  `);
});
