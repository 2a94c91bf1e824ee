import { describe, expect, test } from 'vitest';
import { createAnalyzer } from './fixture.js';

const { schema, plan } = await createAnalyzer();

describe('generated column names', () => {
  test.each([
    ['A', 'A'],
    ['t.b', 'b'],
    ['t.a + 1', '(a + 1)'],
    ['-a', '(- a)'],
    ['s.X', 'X'],
    ["s['x']", 's.x'],
    ['s.x + 1', '(s.x + 1)'],
    ['l[0]', 'l[0]'],
    ["m['k']", 'm[k]'],
    ['CAST(a AS LONG)', 'a'],
    ['CAST(s.x AS LONG)', 'CAST(s.x AS BIGINT)'],
    ['CAST(a AS LONG) + 1', '(CAST(a AS BIGINT) + 1)'],
    ['TRY_CAST(1 AS STRING)', 'TRY_CAST(1 AS STRING)'],
    ['1L', '1'],
    ['1e20', '1.0E20'],
    ['0.00000001', '1E-8'],
    ["'text'", 'text'],
    ['null', 'NULL'],
    ["DATE'2020-01-01'", "DATE '2020-01-01'"],
    ['INTERVAL 1 DAY', "INTERVAL '1' DAY"],
    ['a <> 1', '(NOT (a = 1))'],
    ['CASE a WHEN 1 THEN 2 END', 'CASE WHEN (a = 1) THEN 2 END'],
    ['COUNT(*)', 'count(1)'],
    ['count(DISTINCT a, b)', 'count(DISTINCT a, b)'],
    ['max(DISTINCT a) FILTER (WHERE b > 1)', 'max(DISTINCT a) FILTER (WHERE (b > 1))'],
    ['struct(t.*, 1 AS c)', 'struct(a, b, 1 AS c)'],
    ['(SELECT max(c) FROM u WHERE u.a = t.b)', 'scalarsubquery(b)'],
    ['EXISTS (SELECT 1)', 'exists()'],
    ['(a, b) IN (SELECT 1, 2)', "(named_struct('a', a, 'b', b) IN (listquery()))"],
  ])('%s is named %s', async (expression, name) => {
    expect((await plan(`SELECT ${expression} FROM t, nested`)).output[0].name).toBe(name);
  });
});

test.each([
  ['SELECT * FROM t LEFT JOIN u ON t.a = u.a', 'a int!, b int, a int, c string'],
  ['SELECT t.a + 1 AS x, u.a FROM t RIGHT JOIN u ON t.a = u.a', 'x int, a int!'],
  ['SELECT * FROM t ANTI JOIN u ON t.a = u.a', 'a int!, b int'],
  ['SELECT * FROM t NATURAL JOIN u', 'a int!, b int, c string'],
  ['SELECT * FROM t x JOIN t y USING (b)', 'b int, a int!, a int!'],
  ['SELECT y.* FROM t x JOIN t y USING (b)', 'b int, a int!'],
  ['SELECT t.a, u.a, a FROM t LEFT JOIN u USING (a)', 'a int!, a int, a int!'],
  ['SELECT * FROM t FULL JOIN (SELECT 1L AS a) USING (a)', 'a bigint, b int'],
  ['SELECT a FROM t JOIN u USING (a) JOIN range(1) ON u.a = id', 'a int!'],
  ['SELECT a FROM (SELECT a, a FROM t)', 'a int!'],
  ['SELECT s.*, nested.s.x, l.x, m.k FROM nested', 'x int, y string, x int, x array<int>, k int'],
  ['SELECT struct(a, a + 1, s.x, b AS c) AS r FROM t, nested', 'r struct<a:int,col2:int,x:int,c:int>!'],
  ['SELECT a AS c, c + 1 FROM t', 'c int!, (lateralAliasReference(c) + 1) int!'],
  ["SELECT 'x' AS a, a FROM t", 'a string!, a int!'],
  ['SELECT 1 + a, a + 1 + 1 AS x FROM t GROUP BY a + 1', '(1 + a) int!, x int!'],
  ['SELECT a BETWEEN 1 AND 2 AND b > 0 AS x FROM t GROUP BY a BETWEEN 1 AND 2, b', 'x boolean'],
  ['SELECT s.x, x AS again FROM nested', 'x int, again int'],
  ['SELECT NOT a IN (SELECT 1L) AS x FROM t GROUP BY a IN (SELECT 1L)', 'x boolean!'],
  ['SELECT s.x FROM nested GROUP BY s.x ORDER BY s.x', 'x int'],
  ['SELECT t.a FROM t, u GROUP BY t.a HAVING a > 1', 'a int!'],
  ['SELECT count(*) AS n, n + 1 AS m FROM t HAVING max(a) > m ORDER BY min(b)', 'n bigint!, m bigint!'],
  ['SELECT a FROM t UNION ALL SELECT 1.5 UNION SELECT null', 'a decimal(11,1)'],
  ['SELECT b FROM t INTERSECT SELECT a FROM u', 'b int!'],
  ['SELECT b FROM t EXCEPT SELECT id FROM range(3)', 'b bigint'],
  ["VALUES (1, 'x'), (2L, null)", 'col1 bigint!, col2 string'],
  ['WITH t(x) AS (SELECT a FROM t), v AS (SELECT x FROM t) SELECT * FROM v, v w', 'x int!, x int!'],
  ['SELECT (SELECT 1) BETWEEN 0 AND (SELECT 2) AS x', 'x boolean'],
  ['SELECT a IN (SELECT a FROM u) AS x, a IN (SELECT b FROM t) AS y FROM t', 'x boolean!, y boolean'],
  ['SELECT t.a FROM session.t', 'a int!'],
  ['SELECT `__proto__` FROM (SELECT 1 AS `__proto__`) `constructor`', '__proto__ int!'],
])('%s gives %s', async (sql, expected) => {
  expect(await schema(sql)).toBe(expected);
});

test('letter case tells names apart only when asked to', async () => {
  const sensitive = await createAnalyzer({ 'spark.sql.caseSensitive': 'true' });
  const sql = "SELECT A FROM (SELECT 1 AS a, 'x' AS A)";
  expect(await sensitive.schema(sql)).toBe('A string!');
  await expect(schema(sql)).rejects.toMatchObject({ condition: 'AMBIGUOUS_REFERENCE' });
  expect(await sensitive.error('SELECT T.a FROM t')).toMatchObject({ condition: 'UNRESOLVED_COLUMN.WITH_SUGGESTION' });
  expect(await sensitive.error('SELECT * FROM T')).toMatchObject({ condition: 'TABLE_OR_VIEW_NOT_FOUND' });
});

test('ordinals and aliases in GROUP BY and ORDER BY can be turned off', async () => {
  const keys = ['groupByOrdinal', 'orderByOrdinal', 'groupByAliases'];
  const plain = await createAnalyzer(Object.fromEntries(keys.map((key) => [`spark.sql.${key}`, 'false'])));
  expect(await plain.schema('SELECT max(a) AS x FROM t GROUP BY 7 ORDER BY 8')).toBe('x int');
  expect((await plain.error('SELECT a AS x FROM t GROUP BY x')).condition).toBe('UNRESOLVED_COLUMN.WITH_SUGGESTION');
});

test('VALUES and range() compute their arguments', async () => {
  expect(await plan("VALUES (1 + 1, upper('a')), (3L, 'b')")).toMatchObject({
    rows: [
      [2n, 'A'],
      [3n, 'b'],
    ],
  });
  expect(await plan("SELECT * FROM range('2', 3 * 4, 2.5, 3)")).toMatchObject({
    child: { kind: 'range', start: 2n, end: 12n, step: 2n, partitions: 3 },
  });
});
