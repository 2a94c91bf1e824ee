import fc from 'fast-check';
import { describe, it } from 'vitest';
import { literal } from '../../../src/plan/expression.js';
import * as T from '../../../src/types/data-type.js';
import { asDecimalType } from '../../../src/types/decimal.js';
import { arbitraryDecimalType } from '../../support/arbitraries.js';
import { columnsOf, resolveCall } from '../../support/evaluate.js';
import { arbitraryExactRows, expectOutcomes, fits, rescale, stored } from '../../support/exact-numbers.js';

const exactTypes = fc.oneof(arbitraryDecimalType, arbitraryDecimalType, fc.constantFrom(T.BYTE, T.INTEGER, T.LONG));
const scales = fc.oneof(fc.integer({ min: -45, max: 45 }), fc.integer({ min: -3, max: 3 }));
const rounded = (name, types, scale) => resolveCall(name, [...columnsOf(types), literal(scale, T.INTEGER)]);

describe.each([
  ['round', 'halfUp'],
  ['bround', 'halfEven'],
  ['floor', 'floor'],
  ['ceil', 'ceiling'],
])('%s', (name, rounding) => {
  it('rounds integers and decimals at any scale', () => {
    const property = fc.property(arbitraryExactRows(exactTypes), scales, ([types, rows], scale) => {
      const expression = rounded(name, types, scale);
      const { type } = expression;
      expectOutcomes(expression, types, rows, (value) => {
        const atScale = rescale(BigInt(value), asDecimalType(types[0]).scale, scale, rounding);
        const result = rescale(atScale, scale, asDecimalType(type).scale);
        if (fits(result, type)) return stored(result, type);
        return type.kind === 'decimal' ? 'NUMERIC_VALUE_OUT_OF_RANGE' : 'ARITHMETIC_OVERFLOW';
      });
    });
    fc.assert(property, { numRuns: Number(process.env.RUNS ?? 50) });
  });
});

it.each([
  ['round', 'halfUp'],
  ['bround', 'halfEven'],
])('%s rounds a double as its digits are written', (name, rounding) => {
  const written = arbitraryExactRows(fc.constant(T.decimalType(15, 0)));
  const property = fc.property(written, fc.nat(18), scales, ([, rows], places, scale) => {
    const digitsOf = new Map(rows.map(([digits]) => [Number(`${digits}e${-places}`), digits]));
    const doubles = [...digitsOf.keys()].map((double) => [double]);
    expectOutcomes(rounded(name, [T.DOUBLE], scale), [T.DOUBLE], doubles, (double) =>
      Number(`${rescale(digitsOf.get(double), places, scale, rounding)}e${-scale}`),
    );
  });
  fc.assert(property, { numRuns: Number(process.env.RUNS ?? 50) });
});
