import { describe, expect, test } from 'vitest';
import { errorOf, textAt } from './outline.js';

test('a syntax error shows the place', () => {
  expect(errorOf('SELECT a\nFROM t WHERE (b > 1').message).toBe(
    [
      "[PARSE_SYNTAX_ERROR] Syntax error at or near end of input: expected ')'. SQLSTATE: 42601",
      '== SQL (line 2, position 20) ==',
      'FROM t WHERE (b > 1',
      '                   ^',
    ].join('\n'),
  );
});

test.each([
  ['SELEC 1', 'SELECT'],
  ['select a form t', 'FROM'],
  ['select * from t wher a = 1', 'WHERE'],
  ['select * from t x wehre a = 1', 'WHERE'],
  ['select a from t gruop by a', 'GROUP'],
  ['select a from t group byy a', 'BY'],
  ['select a from t order by a dsec', 'DESC'],
  ['select * from t where a betwen 1 and 2', 'BETWEEN'],
  ['select * from t left jion u', 'JOIN'],
  ['select * from t limt 5', 'LIMIT'],
  ['select case when a thne 1 end', 'THEN'],
  ['select a b c from t', undefined],
  ['create temporay view v as select 1', 'TEMPORARY'],
])('%s suggests %s', (sql, keyword) => {
  const { condition, message } = errorOf(sql);
  expect([condition, /misspelling of (\w+)/.exec(message)?.[1]]).toEqual(['PARSE_SYNTAX_ERROR', keyword]);
});

test.each([
  ['select a is null is null', 'PARSE_SYNTAX_ERROR', 'null'],
  ['select 1; select 2', 'PARSE_SYNTAX_ERROR', 'select'],
  ["select 'a", 'PARSE_SYNTAX_ERROR', "'a"],
  ['select * from t as left', 'PARSE_SYNTAX_ERROR', 'left'],
  ['select from t', 'PARSE_SYNTAX_ERROR', 'from'],
  ['select a = any (select 1)', 'PARSE_SYNTAX_ERROR', 'any'],
  ['select 1 /* a /* b */', 'UNCLOSED_BRACKETED_COMMENT', '/* a /* b */'],
  ['select a, from t', 'TRAILING_COMMA_IN_SELECT', ','],
  ['select * from my-db.t', 'INVALID_IDENTIFIER', 'my-db'],
  ['select a in ()', 'INVALID_SQL_SYNTAX.EMPTY_IN_PREDICATE', '()'],
  ['select a ! in (1)', 'SYNTAX_DISCONTINUED.BANG_EQUALS_NOT', '!'],
  ["select a like 'a' escape 'ab'", 'INVALID_ESC', "'ab'"],
  ["select datediff('day', a, b)", 'INVALID_PARAMETER_VALUE.DATETIME_UNIT', "'day'"],
  ['from a natural cross join b', 'INCOMPATIBLE_JOIN_TYPES', 'a natural cross join b'],
  ['with a (from t), A (from t) from a', 'DUPLICATED_CTE_NAMES', 'A (from t)'],
  ['create temp view a.b as select 1', 'INVALID_TEMP_OBJ_QUALIFIER', 'a.b'],
  ["create temp view v using csv options (a '1', A '2')", 'DUPLICATE_KEY', 'A'],
  ['set a b', 'INVALID_SET_SYNTAX', 'a b'],
  ['set a=b; select 1', 'INVALID_SET_SYNTAX', 'a=b; select 1'],
  ['reset a b', 'INVALID_RESET_COMMAND_FORMAT', 'a b'],
])('%s raises %s', (sql, condition, place) => {
  const error = errorOf(sql);
  expect([error.condition, textAt(error.origin)]).toEqual([condition, place]);
});

test('text without a statement is an error', () => {
  expect(errorOf(' -- nothing').condition).toBe('PARSE_EMPTY_STATEMENT');
});

test.each([
  ['select * from t version as of 1', 'time travel'],
  ['create index i on t (a)', 'statements with INDEX'],
])('%s is refused by name', (sql, feature) => {
  expect(errorOf(sql)).toMatchObject({ condition: 'UNSUPPORTED_FEATURE', messageParameters: { feature } });
});

describe('limits', () => {
  const nest = (open, inner, close) => (count) => open.repeat(count) + inner + close.repeat(count);
  const chain = (link, separator) => (count) => Array(count).fill(link).join(separator);

  test.each([
    ['parentheses', 'select ', nest('(', '1', ')'), 190],
    ['calls', 'select ', nest('f(', '1', ')'), 190],
    ['CASEs', 'select ', nest('case when a then ', '1', ' end'), 190],
    ['NOTs', 'select ', nest('not ', 'a', ''), 190],
    ['signs', 'select ', nest('- ', 'a', ''), 190],
    ['operators of every power', 'select ', nest('a or b and c = d | e ^ f & g << h + i * (', '1', ')'), 120],
    ['types', 'select a::', nest('array<', 'int', '>'), 190],
    ['subqueries', '', nest('select * from (', 'select 1', ')'), 190],
    ['joins in parentheses', 'from ', nest('(', 't', ')'), 190],
    ['sums', 'select ', chain('1', ' + '), 1000],
    ['fields', 'select f(a).', chain('b', '.'), 1000],
    ['joins', 'from ', chain('t', ', '), 1000],
    ['unions', '', chain('select a + 1 from t where b', ' union all '), 1000],
    ['repeated operands', 'select ', nest('case ', 'a', ' when 1 then 2 when 3 then 4 end'), 10],
  ])('%s parse up to a limit, and are refused far beyond it', (_, prefix, make, allowed) => {
    expect(errorOf(prefix + make(allowed))).toBeUndefined();
    expect(errorOf(prefix + make(allowed * 15))?.condition).toBe('FAILED_TO_PARSE_TOO_COMPLEX');
  });

  test('lists and chains of AND and OR have no limit', () => {
    expect(errorOf(`select a in (${chain('1', ', ')(150_000)})`)).toBeUndefined();
    expect(errorOf(`select ${chain('a = 1 and b', ' or ')(10_000)}`)).toBeUndefined();
    expect(errorOf(`values ${chain("(1, 'a')", ', ')(10_000)}`)).toBeUndefined();
  });
});
