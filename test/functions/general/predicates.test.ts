import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { literal } from '../../../src/plan/expression.js';
import * as T from '../../../src/types/data-type.js';
import { compareValues } from '../../../src/types/value.js';
import { arbitraryType, arbitraryValue } from '../../support/arbitraries.js';
import { assertMatchesReference, nullIfAnyNull } from '../../support/encodings.js';
import { columnsOf, resolveCall } from '../../support/evaluate.js';
import { tablesOfOneType } from './tables.js';

const equal = nullIfAnyNull((left, right) => compareValues(left, right) === 0);
const any = (values) => values.includes(true) || (values.includes(null) ? null : false);
const not = nullIfAnyNull((value) => !value);
const all = (values) => not(any(values.map((value) => not(value))));

describe('comparisons', () => {
  test.each([
    ['=', equal],
    ['<', nullIfAnyNull((left, right) => compareValues(left, right) < 0)],
    ['<=', nullIfAnyNull((left, right) => compareValues(left, right) <= 0)],
    ['>', nullIfAnyNull((left, right) => compareValues(left, right) > 0)],
    ['>=', nullIfAnyNull((left, right) => compareValues(left, right) >= 0)],
    ['<=>', (left, right) => compareValues(left, right) === 0],
  ])('%s follows the order of values', (name, reference) => {
    assertMatchesReference(
      tablesOfOneType(2).map(({ types, rows }) => ({
        expression: resolveCall(name, columnsOf(types)),
        types,
        rows,
        reference,
      })),
    );
  });

  test('between includes both ends', () => {
    const atMost = nullIfAnyNull((left, right) => compareValues(left, right) <= 0);
    const reference = (value, low, high) => all([atMost(low, value), atMost(value, high)]);
    assertMatchesReference(
      tablesOfOneType(3).map(({ types, rows }) => ({
        expression: resolveCall('between', columnsOf(types)),
        types,
        rows,
        reference,
      })),
    );
  });

  test.each([
    ['=', T.mapType(T.INTEGER, T.INTEGER)],
    ['<', T.CALENDAR_INTERVAL],
  ])('%s refuses a type without it', (name, type) => {
    expect(() => resolveCall(name, columnsOf([type, type]))).toThrow('DATATYPE_MISMATCH');
  });
});

describe('logic', () => {
  const types = [T.BOOLEAN, T.BOOLEAN, T.BOOLEAN];
  const truths = [true, false, null];
  const rows = truths.flatMap((a) => truths.flatMap((b) => truths.map((c) => [a, b, c])));
  const leaves = [
    ...columnsOf(types).map((expression, i) => ({ expression, reference: (...row) => row[i] })),
    ...truths.map((value) => ({ expression: literal(value, T.BOOLEAN), reference: () => value })),
  ];
  const combine = (name, parts, compute) => ({
    expression: resolveCall(
      name,
      parts.map(({ expression }) => expression),
    ),
    reference: (...row) => compute(parts.map(({ reference }) => reference(...row))),
  });
  /** The same value by way of an array, which generated code cannot compute. */
  const batched = ({ expression, reference }) => ({
    expression: resolveCall('array_item', [resolveCall('array', [expression]), literal(0, T.INTEGER)]),
    reference,
  });

  function conditions(depth) {
    if (depth === 0) return fc.constantFrom(...leaves);
    const inner = conditions(depth - 1);
    const several = (count) => fc.array(inner, { minLength: 2, maxLength: count });
    return fc.oneof(
      inner,
      inner.map(batched),
      several(4).map((parts) => combine('and', parts, all)),
      several(4).map((parts) => combine('or', parts, any)),
      several(3).map((parts) => combine('coalesce', parts, (values) => values.find((value) => value !== null) ?? null)),
      several(3).map((parts) =>
        combine('when', parts, ([test, value, otherwise = null]) => (test ? value : otherwise)),
      ),
      inner.map((part) => combine('not', [part], ([value]) => not(value))),
      inner.map((part) => combine('isnull', [part], ([value]) => value === null)),
    );
  }

  test('any tree of conditions has three-valued results, generated or column by column', () => {
    assertMatchesReference(
      conditions(3).map((condition) => ({ ...condition, types, rows })),
      400,
    );
  });

  test('isnotnull sees through every type', () => {
    const cases = tablesOfOneType(1, { orderable: false }).map(({ types, rows }) => ({
      expression: resolveCall('isnotnull', columnsOf(types)),
      types,
      rows,
      reference: (value) => value !== null,
    }));
    assertMatchesReference(cases);
  });
});

describe('IN', () => {
  const isAmong = (value, ...candidates) => any(candidates.map((candidate) => equal(value, candidate)));

  test.each([3, 20])('with %i columns as candidates', (count) => {
    const cases = tablesOfOneType(count + 1, { maxRows: 8 }).map(({ types, rows }) => ({
      expression: resolveCall('in', columnsOf(types)),
      types,
      rows,
      reference: isAmong,
    }));
    assertMatchesReference(cases, 60);
  });

  test.each([3, 20])('with %i constants as candidates', (count) => {
    const pools = arbitraryType({ orderable: true }).chain((type) =>
      fc.tuple(fc.constant(type), fc.array(arbitraryValue(type), { minLength: 8, maxLength: 8 })),
    );
    const cases = pools.map(([type, pool]) => {
      const candidates = Array.from({ length: count }, (_, i) => pool[i % 4]);
      return {
        expression: resolveCall('in', [...columnsOf([type]), ...candidates.map((value) => literal(value, type))]),
        types: [type],
        rows: pool.map((value) => [value]),
        reference: (value) => isAmong(value, ...candidates),
      };
    });
    assertMatchesReference(cases);
  });
});
