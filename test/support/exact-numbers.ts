// Plain BigInt arithmetic that generated code and kernels are compared with, and the values that strain them.
import fc from 'fast-check';
import { expect } from 'vitest';
import { rangeOf } from '../../src/types/decimal.js';
import { evaluate } from './evaluate.js';

export const abs = (value) => (value < 0n ? -value : value);
export const ten = (exponent) => 10n ** BigInt(exponent);
export const fits = (value, type) => value >= rangeOf(type)[0] && value <= rangeOf(type)[1];

/** A BigInt as the engine holds a value of the type. */
export const stored = (value, type) => (type.kind === 'long' || type.kind === 'decimal' ? value : Number(value));

export function divide(dividend, divisor, rounding = 'halfUp') {
  const [quotient, twiceLeft] = [dividend / divisor, 2n * abs(dividend % divisor)];
  const negative = dividend < 0n !== divisor < 0n;
  const movesAway = {
    towardZero: false,
    halfUp: twiceLeft >= abs(divisor),
    halfEven: twiceLeft > abs(divisor) || (twiceLeft === abs(divisor) && quotient % 2n !== 0n),
    floor: twiceLeft > 0n && negative,
    ceiling: twiceLeft > 0n && !negative,
  }[rounding];
  return movesAway ? quotient + (negative ? -1n : 1n) : quotient;
}

export const rescale = (value, from, to, rounding) =>
  to >= from ? value * ten(to - from) : divide(value, ten(from - to), rounding);

/** Values of every magnitude, many of them next to a power of two, a power of ten or a tie. */
export function arbitraryExact(type) {
  const [least, greatest] = rangeOf(type);
  const bits = fc.integer({ min: 0, max: greatest.toString(2).length }).map(BigInt);
  const magnitudes = fc.oneof(
    fc.tuple(fc.noBias(fc.bigInt({ min: 0n, max: greatest })), bits).map(([value, shift]) => value >> shift),
    bits.map((shift) => 1n << shift),
    fc
      .tuple(fc.constantFrom(1n, 5n, 15n, 25n), fc.nat(String(greatest).length))
      .map(([lead, zeros]) => lead * ten(zeros)),
  );
  return fc
    .tuple(magnitudes, fc.constantFrom(-1n, 0n, 0n, 1n), fc.constantFrom(-1n, 1n))
    .map(([magnitude, step, sign]) => (magnitude + step) * sign)
    .map((value) => stored(value < least ? least : value > greatest ? greatest : value, type));
}

/** Types, with rows of them. */
export function arbitraryExactRows(...arbitraryTypes) {
  return fc
    .tuple(...arbitraryTypes)
    .chain((types) =>
      fc.tuple(fc.constant(types), fc.array(fc.tuple(...types.map(arbitraryExact)), { minLength: 40, maxLength: 40 })),
    );
}

/** `reference` gives a row's value, or the name of the condition that it raises. */
export function expectOutcomes(expression, types, rows, reference) {
  const fails = (row) => typeof reference(...row) === 'string';
  const passing = rows.filter((row) => !fails(row));
  expect(evaluate(expression, types, passing)).toEqual(passing.map((row) => reference(...row)));
  for (const row of rows.filter(fails).slice(0, 5)) {
    expect(() => evaluate(expression, types, [row])).toThrow(`[${reference(...row)}`);
  }
}

export const arbitraryAnsi = fc
  .boolean()
  .map((ansi) => ({ ansi, settings: { 'spark.sql.ansi.enabled': String(ansi) } }));
