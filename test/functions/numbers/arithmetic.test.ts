import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as T from '../../../src/types/data-type.js';
import { bitsOf } from '../../../src/types/decimal.js';
import { arbitraryDecimalType } from '../../support/arbitraries.js';
import { columnsOf, evaluate, resolveCall } from '../../support/evaluate.js';
import {
  abs,
  arbitraryAnsi,
  arbitraryExactRows,
  divide,
  expectOutcomes,
  fits,
  rescale,
  stored,
  ten,
} from '../../support/exact-numbers.js';

const INTEGER_TYPES = [T.BYTE, T.SHORT, T.INTEGER, T.LONG];
const zeroDivisor = (name) =>
  ({ '/': 'DIVIDE_BY_ZERO', div: 'DIVIDE_BY_ZERO', '%': 'REMAINDER_BY_ZERO', pmod: 'REMAINDER_BY_ZERO' })[name];

describe.each(INTEGER_TYPES)('$kind', (type) => {
  const wrap = (value) => BigInt.asIntN(Math.max(32, bitsOf(type)), value);
  const operators = {
    '+': (a, b) => a + b,
    '-': (a, b) => a - b,
    '*': (a, b) => a * b,
    div: (a, b) => a / b,
    '%': (a, b) => a % b,
    pmod: (a, b) => (a % b < 0n ? wrap((a % b) + b) % b : a % b),
    negative: (a) => -a,
    abs,
    '&': (a, b) => a & b,
    '|': (a, b) => a | b,
    '^': (a, b) => a ^ b,
    '~': (a) => ~a,
  };
  it.each(Object.entries(operators))('%s is exact, or else fails or wraps around', (name, compute) => {
    const isNarrowOperator = bitsOf(type) < 32 && compute.length === 2;
    const tables = arbitraryExactRows(...Array(compute.length).fill(fc.constant(type)));
    const property = fc.property(tables, arbitraryAnsi, ([types, rows], { ansi, settings }) => {
      const expression = resolveCall(name, columnsOf(types), settings);
      const least = stored(-(2n ** BigInt(bitsOf(type) - 1)), type);
      const corners = [
        [least, stored(-1n, type)],
        [stored(-1n, type), least],
        [least, least],
      ];
      expectOutcomes(expression, types, [...corners, ...rows], (...row) => {
        if (zeroDivisor(name) && BigInt(row[1]) === 0n) return ansi ? zeroDivisor(name) : null;
        const exact = compute(...row.map(BigInt));
        if (ansi && !fits(exact, expression.type)) return `${isNarrowOperator ? 'BINARY_' : ''}ARITHMETIC_OVERFLOW`;
        return stored(BigInt.asIntN(bitsOf(expression.type), exact), expression.type);
      });
    });
    fc.assert(property, { numRuns: 8 });
  });
});

describe('decimal', () => {
  // Both operands arrive at a scale of 38.
  const operators = {
    '+': (a, b, scale) => rescale(a + b, 38, scale),
    '-': (a, b, scale) => rescale(a - b, 38, scale),
    '*': (a, b, scale) => rescale(a * b, 76, scale),
    '/': (a, b, scale) => divide(a * ten(scale), b),
    div: (a, b) => a / b,
    '%': (a, b, scale) => rescale(a % b, 38, scale),
    pmod: (a, b, scale) => rescale(a % b < 0n ? ((a % b) + b) % b : a % b, 38, scale),
  };
  const types = fc.oneof(
    arbitraryDecimalType,
    fc.constantFrom(T.decimalType(38, 6), T.decimalType(18, 6), T.decimalType(15, 2)),
  );

  it.each(Object.entries(operators))('%s rounds the exact result half up', (name, compute) => {
    const property = fc.property(
      arbitraryExactRows(types, types),
      arbitraryAnsi,
      ([pair, rows], { ansi, settings }) => {
        const expression = resolveCall(name, columnsOf(pair), settings);
        const type = name === 'div' ? T.decimalType(38, 0) : expression.type;
        expectOutcomes(expression, pair, rows, (a, b) => {
          if (zeroDivisor(name) && b === 0n) return ansi ? zeroDivisor(name) : null;
          const result = compute(rescale(a, pair[0].scale, 38), rescale(b, pair[1].scale, 38), type.scale);
          if (!fits(result, type)) return ansi ? 'NUMERIC_VALUE_OUT_OF_RANGE' : null;
          return name === 'div' ? BigInt.asIntN(64, result) : result;
        });
      },
    );
    fc.assert(property, { numRuns: Number(process.env.RUNS ?? 60) });
  });

  it.each([
    ['negative', (a) => -a],
    ['abs', abs],
  ])('%s', (name, compute) => {
    const property = fc.property(arbitraryExactRows(arbitraryDecimalType), ([single, rows]) =>
      expectOutcomes(resolveCall(name, columnsOf(single)), single, rows, compute),
    );
    fc.assert(property, { numRuns: 20 });
  });
});

it('gives the remainder of doubles exactly', () => {
  const types = [T.DOUBLE, T.DOUBLE];
  const property = fc.property(fc.array(fc.tuple(fc.double(), fc.double()), { minLength: 20 }), (rows) =>
    expectOutcomes(resolveCall('%', columnsOf(types)), types, rows, (a, b) => (b === 0 ? 'REMAINDER_BY_ZERO' : a % b)),
  );
  fc.assert(property, { numRuns: 20 });
});

it('gives null, and no error, where either operand is null', () => {
  const types = [T.LONG, T.LONG];
  const rows = [
    [null, 0n],
    [1n, null],
    [6n, 3n],
  ];
  expect(evaluate(resolveCall('div', columnsOf(types)), types, rows)).toEqual([null, null, 2n]);
});

it('names the values that overflowed and the way out', () => {
  const types = [T.INTEGER, T.INTEGER];
  expect(() => evaluate(resolveCall('+', columnsOf(types)), types, [[2147483647, 1]])).toThrow(
    /\(2147483647 \+ 1\) does not fit in "INT".*try_add/,
  );
});
