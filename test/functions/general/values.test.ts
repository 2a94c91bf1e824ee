import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { literal } from '../../../src/plan/expression.js';
import * as T from '../../../src/types/data-type.js';
import { compareValues } from '../../../src/types/value.js';
import { arbitraryRows, arbitraryTable, arbitraryType } from '../../support/arbitraries.js';
import { assertMatchesReference, nullIfAnyNull } from '../../support/encodings.js';
import { columnsOf, evaluate, resolveCall } from '../../support/evaluate.js';
import { tablesOfOneType } from './tables.js';

const LEGACY = { 'spark.sql.ansi.enabled': 'false' };
const text = (value) => literal(value, T.STRING);
const integer = (value) => literal(value, T.INTEGER);

/** `build` makes the expression from the table's columns. */
function check(tables, build, reference) {
  assertMatchesReference(
    tables.map(({ types, rows }) => ({ expression: build(columnsOf(types)), types, rows, reference })),
  );
}

/** Tables with the columns that `typesFor` makes around any type. */
function tablesAround(typesFor) {
  return arbitraryType({ depth: 1 })
    .map(typesFor)
    .chain((types) => arbitraryRows(types, 20).map((rows) => ({ types, rows })));
}

describe('conditionals', () => {
  const present = (values) => values.filter((value) => value !== null);
  const extreme =
    (sign) =>
    (...values) =>
      present(values).sort((a, b) => sign * compareValues(a, b))[0] ?? null;

  test.each([
    ['coalesce', 3, false, (...values) => present(values)[0] ?? null],
    ['nvl2', 3, false, (value, ifPresent, ifNull) => (value === null ? ifNull : ifPresent)],
    ['nullif', 2, true, (value, other) => (compareValues(value, other) === 0 ? null : value)],
    ['least', 3, true, extreme(1)],
    ['greatest', 3, true, extreme(-1)],
  ])('%s picks the right value of any type', (name, width, orderable, reference) => {
    check(tablesOfOneType(width, { orderable }), (columns) => resolveCall(name, columns), reference);
  });

  test.each([4, 5])('CASE with %i arguments takes the first true branch', (count) => {
    check(
      tablesAround((type) => [T.BOOLEAN, type, T.BOOLEAN, type, type].slice(0, count)),
      (columns) => resolveCall('when', columns),
      (first, a, second, b, otherwise = null) => (first ? a : second ? b : otherwise),
    );
  });

  test('a condition must be a boolean', () => {
    expect(() => resolveCall('if', [integer(1), integer(2), integer(3)])).toThrow('UNEXPECTED_INPUT_TYPE');
  });
});

describe('constructors', () => {
  test('array and struct hold their arguments', () => {
    check(
      tablesOfOneType(3, { orderable: false }),
      (columns) => resolveCall('array', columns),
      (...values) => values,
    );
    check(
      arbitraryTable(),
      (columns) => resolveCall('struct', columns),
      (...values) => values,
    );
  });

  test('map pairs keys with values', () => {
    check(
      tablesOfOneType(2, { orderable: false }),
      ([first, second]) => resolveCall('map', [text('b'), first, text('a'), second]),
      (first, second) => [
        ['b', first],
        ['a', second],
      ],
    );
  });

  test('they can be empty', () => {
    for (const name of ['array', 'map', 'struct'])
      expect(evaluate(resolveCall(name, []), [], [[], []])).toEqual([[], []]);
  });

  test.each([
    ['NULL_MAP_KEY', [text(null), integer(1)]],
    ['DUPLICATED_MAP_KEY', [text('a'), integer(1), text('a'), integer(2)]],
    ['WRONG_NUM_ARGS', [text('a')]],
  ])('map raises %s', (condition, args) => {
    expect(() => evaluate(resolveCall('map', args), [], [[]])).toThrow(condition);
  });
});

describe('extraction', () => {
  const pairOf = (type) => T.structType([T.structField('a', T.INTEGER), T.structField('b', type)]);
  const fieldB = ([column]) => resolveCall('struct_field', [column, text('B')]);
  const second = nullIfAnyNull((pair) => pair[1]);

  test("a struct's field is null where the struct is", () => {
    check(
      tablesAround((type) => [pairOf(type)]),
      fieldB,
      second,
    );
  });

  test('a field of an array of structs is an array', () => {
    check(
      tablesAround((type) => [T.arrayType(pairOf(type))]),
      fieldB,
      nullIfAnyNull((pairs) => pairs.map((pair) => second(pair))),
    );
  });

  test('an index outside an array gives null with ANSI mode off, and is otherwise an error', () => {
    const tables = fc
      .tuple(
        tablesAround((type) => [T.arrayType(type)]),
        fc.nat(),
      )
      .map(([{ types, rows }, shift]) => ({
        types: [...types, T.INTEGER],
        rows: rows.map(([array], row) => [array, [null, -1, 0, 1, 2, 3][(row + shift) % 6]]),
      }));
    check(
      tables,
      (columns) => resolveCall('array_item', columns, LEGACY),
      nullIfAnyNull((array, index) => array[index] ?? null),
    );
    const outside = resolveCall('array_item', [resolveCall('array', [integer(1)]), integer(1)]);
    expect(() => evaluate(outside, [], [[]])).toThrow('INVALID_ARRAY_INDEX');
  });

  test("a map gives its key's value, or null", () => {
    check(
      tablesAround((type) => [T.mapType(T.BOOLEAN, type), T.BOOLEAN]),
      (columns) => resolveCall('map_value', columns),
      nullIfAnyNull((entries, key) => new Map(entries).get(key) ?? null),
    );
  });

  test('a field that is not there is named', () => {
    expect(() => resolveCall('struct_field', [...columnsOf([pairOf(T.LONG)]), text('c')])).toThrow('FIELD_NOT_FOUND');
  });
});
