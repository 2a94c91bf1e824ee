import { expect, test } from 'vitest';
import { parseColumnName, parseExpression } from '../../src/sql/parse.js';
import { errorOf, expression, query, settings, textAt } from './outline.js';

test.each([
  ['a or b and not c = 1 or d', '(or a (and b (not (= c 1))) d)'],
  ['a | b ^ c & d >>> e + f * -g', '(| a (^ b (& c (>>> d (+ e (* f (-x g)))))))'],
  ['a || b - c div 2 % 3', '(- (concat a b) (% (div c 2) 3))'],
  ['1 -1 - -1', '(- (- 1 1) -1)'],
  ['a != b == c !< d', '(>= (= (not (= a b)) c) d)'],
  ['a < b is null', '(isnull (< a b))'],
  ['-a::int[0].b', "(-x (extract (extract (cast a int) 0) 'b'))"],
  ['a not between 1 and 2 and b', '(and (not (between a 1 2)) b)'],
  ['a not in (1, b or c)', '(not (in a 1 (or b c)))'],
  ['(a, b) in (table t)', '(inSubquery [a b] t)'],
  ['a in ((table t))', '(in a (scalarSubquery t))'],
  ['a in ((table t) union (table u))', '(inSubquery [a] (setOperation union false t u))'],
  ['((table t) + 1)', '(+ (scalarSubquery t) 1)'],
  ['not exists (from t)', '(not (exists t))'],
  ["a ilike 'x' escape '!'", "(ilike a 'x' '!')"],
  ["a not like any ('x', 'y')", "(notlikeany a 'x' 'y')"],
  ["a like all ('x', 'y')", "(likeall a 'x' 'y')"],
  ["a regexp 'x'", "(rlike a 'x')"],
  ['a is not true', '(not (<=> a true))'],
  ['a is not unknown', '(isnotnull a)'],
  ['a is distinct from b', '(not (<=> a b))'],
  ['a is not distinct from b', '(<=> a b)'],
  ['case when a then 1 when b then 2 else 3 end', '(when a 1 b 2 3)'],
  ['case f(a, b) when 1 then 2 end', '(when (= (f a b) 1) 2)'],
  ['try_cast(a as array<array<int>>)', '(try_cast a array<array<int>>)'],
  ['extract(Year from a)', "(extract 'Year' a)"],
  ['substr(a from 1 for 2)', '(substring a 1 2)'],
  ['substring(a, 1 for 2)', '(substring a 1 2)'],
  ['substr(a, 1)', '(substr a 1)'],
  ["trim(leading 'x' from a)", "(ltrim 'x' a)"],
  ['trim(from a)', '(trim a)'],
  ['trim(both)', '(trim both)'],
  ['position(a in (b))', '(locate a b)'],
  ['overlay(a placing b from 1)', '(overlay a b 1)'],
  ['datediff(day, a, b)', "(timestampdiff 'day' a b)"],
  ['datediff(day, a)', '(datediff day a)'],
  ['COUNT(distinct a, t.*) filter (where b)', '(count distinct a t.* where b)'],
  ['first(a) ignore nulls', '(first a true)'],
  ['(a, b as c)', '(struct a (alias b c))'],
  ['struct()', '(struct)'],
  ['t.`a.b`.1c as `x``y`', '(alias t.a.b.1c x`y)'],
  ['a /* b /* c */ d */ + -- e \\\n f\n /*+ hint */ 1', '(+ a 1)'],
])('%s', (text, expected) => {
  expect(expression(text)).toBe(expected);
});

test.each([
  'from',
  'to',
  'order',
  'group',
  'limit',
  'offset',
  'desc',
  'end',
  'left',
  'interval',
  'date',
  'table',
  'values',
  'case',
  'div',
  'window',
  'filter',
  'over',
  'escape',
  'first',
  'where',
  '__proto__',
  'constructor',
])('%s can be a name', (word) => {
  const named = (sql, name) => query(sql.replaceAll('@', name));
  for (const sql of [
    'select @ from t',
    'select a, @ + 1, f(@), (@ * 2), t.@ as @ from t',
    'select sum(a) @, b from t',
    'select distinct a, @ from t where @ = 1 and not @ is null or @ in (1) order by @ desc, @',
    'select case when @ > 1 then @ else @ end, sum(distinct @) from t group by @, a',
    'with @ as (select 1) select @.a from @',
  ]) {
    expect(named(sql, word), sql).toBe(named(sql, `\`${word}\``));
  }
});

test('a term knows its text', () => {
  const term = parseExpression(' f(a.b, 1 + 2) * (c) /* end */', settings);
  const [call] = term.args;
  expect([term, call, ...call.args].map(({ origin }) => textAt(origin))).toEqual([
    'f(a.b, 1 + 2) * (c)',
    'f(a.b, 1 + 2)',
    'a.b',
    '1 + 2',
  ]);
});

test('parameters are values, and never SQL', () => {
  const [one, text, table] = ['1', "'1; drop view v'", "'db.`t u`'"].map((sql) => parseExpression(sql, settings));
  expect(query("select ?, '?', ? limit ?", [one, text, one])).toBe(
    "(limit 1 (project [1 '?' '1; drop view v'] (oneRow)))",
  );
  const named = new Map(Object.entries({ one, table }));
  expect(query('select :one::string, interval :one month from identifier(:table)', named)).toBe(
    '(project [(cast 1 string) 1] db.t u)',
  );
  expect(errorOf('select ?, ?', [one]).condition).toBe('UNBOUND_SQL_PARAMETER');
  expect(errorOf('select :length', [one]).condition).toBe('UNBOUND_SQL_PARAMETER');
  expect(errorOf('select :one, ?', named).condition).toBe('INVALID_QUERY_MIXED_QUERY_PARAMETERS');
  expect(errorOf('from identifier(?)', [text]).condition).toBe('PARSE_SYNTAX_ERROR');
});

test('a column name of the API has only dots and backticks as syntax', () => {
  expect(parseColumnName('a b.`c.``d`.e+1')).toEqual({ kind: 'name', parts: ['a b', 'c.`d', 'e+1'] });
  expect(parseColumnName('`*`')).toEqual({ kind: 'name', parts: ['*'] });
  expect(parseColumnName('*')).toEqual({ kind: 'star', target: [] });
  expect(parseColumnName('`a.b`.*')).toEqual({ kind: 'star', target: ['a.b'] });
  for (const name of ['a.', '.a', 'a..b', '`a', 'a`b`', '`a`b']) {
    expect(() => parseColumnName(name), name).toThrow('INVALID_ATTRIBUTE_NAME_SYNTAX');
  }
});
