// Exact decimal arithmetic on unscaled values, for the rows that generated code cannot do in 64 bits.
// An operand is the two halves of a 128-bit integer, and a `shift` is a power of ten to multiply it by first.
// A result that does not fit in 128 bits comes out as one that has more than 38 digits.
import {
  CEILING,
  FLOOR,
  HALF_EVEN,
  HALF_UP,
  NATURAL_BYTES,
  RESULT_BYTES,
  TOWARD_ZERO,
} from '../../src/functions/numbers/decimal-layout';
import {
  bitLength,
  combine,
  compare,
  divide,
  isZero,
  multiply,
  multiplyAdd,
  multiplyByPowerOfTen,
  multiplyByPowerOfTwo,
  setMagnitude,
  wordOf,
} from './natural';

function natural(work: usize, index: i32): usize {
  return work + RESULT_BYTES + index * NATURAL_BYTES;
}

function operand(number: usize, low: i64, high: i64, shift: i32): usize {
  setMagnitude(number, low, high);
  multiplyByPowerOfTen(number, shift);
  return number;
}

function finish(work: usize, magnitude: usize, negative: bool): void {
  const low = wordOf(magnitude, 0);
  const high = bitLength(magnitude) > 127 ? u64(i64.MAX_VALUE) : wordOf(magnitude, 1);
  store<u64>(work, negative ? -low : low);
  store<u64>(work, negative ? ~high + u64(low == 0) : high, 8);
}

function roundsAway(quotient: usize, remainder: usize, divisor: usize, negative: bool, rounding: i32): bool {
  if (rounding == TOWARD_ZERO || isZero(remainder)) return false;
  if (rounding == FLOOR || rounding == CEILING) return negative == (rounding == FLOOR);
  multiplyAdd(remainder, 2, 0);
  const order = compare(remainder, divisor);
  return order == 0 && rounding == HALF_EVEN ? (wordOf(quotient, 0) & 1) == 1 : order >= 0;
}

/** Finishes with the first natural divided by the second. */
function finishQuotient(work: usize, negative: bool, rounding: i32): void {
  const quotient = natural(work, 2);
  divide(quotient, natural(work, 0), natural(work, 1));
  if (roundsAway(quotient, natural(work, 0), natural(work, 1), negative, rounding)) multiplyAdd(quotient, 1, 1);
  finish(work, quotient, negative);
}

/** Finishes with the first natural, rounded to `dropped` fewer digits. */
function finishRounded(work: usize, negative: bool, dropped: i32): void {
  if (dropped == 0) return finish(work, natural(work, 0), negative);
  operand(natural(work, 1), 1, 0, dropped);
  finishQuotient(work, negative, HALF_UP);
}

// prettier-ignore
export function addDecimals(
  work: usize, low: i64, high: i64, shift: i32, otherLow: i64, otherHigh: i64, otherShift: i32, dropped: i32,
): void {
  const left = operand(natural(work, 0), low, high, shift);
  const right = operand(natural(work, 1), otherLow, otherHigh, otherShift);
  const sign: i64 = (high ^ otherHigh) < 0 ? -1 : 1;
  const leftDecides = compare(left, right) >= 0;
  combine(left, leftDecides ? left : right, sign, leftDecides ? right : left);
  finishRounded(work, (leftDecides ? high : otherHigh) < 0, dropped);
}

// prettier-ignore
export function multiplyDecimals(
  work: usize, low: i64, high: i64, shift: i32, otherLow: i64, otherHigh: i64, otherShift: i32, dropped: i32,
): void {
  const left = operand(natural(work, 1), low, high, shift);
  multiply(natural(work, 0), left, operand(natural(work, 2), otherLow, otherHigh, otherShift));
  finishRounded(work, (high ^ otherHigh) < 0, dropped);
}

/** The divisor is not zero. */
// prettier-ignore
export function divideDecimals(
  work: usize, low: i64, high: i64, shift: i32, otherLow: i64, otherHigh: i64, otherShift: i32, rounding: i32,
): void {
  operand(natural(work, 0), low, high, shift);
  operand(natural(work, 1), otherLow, otherHigh, otherShift);
  finishQuotient(work, (high ^ otherHigh) < 0, rounding);
}

/** The divisor is not zero. With `positive`, a positive divisor is added to a negative remainder. */
// prettier-ignore
export function remainderOfDecimals(
  work: usize, low: i64, high: i64, shift: i32, otherLow: i64, otherHigh: i64, otherShift: i32, positive: bool,
): void {
  const remainder = operand(natural(work, 0), low, high, shift);
  const divisor = operand(natural(work, 1), otherLow, otherHigh, otherShift);
  divide(natural(work, 2), remainder, divisor);
  const wraps = positive && high < 0 && otherHigh >= 0 && !isZero(remainder);
  if (wraps) combine(remainder, divisor, -1, remainder);
  finish(work, remainder, high < 0 && !wraps);
}

/**
 * The nearest double, or with `single` a double that rounds to the nearest float. The quotient has more bits than
 * either keeps, and its last bit records a remainder, so that it is rounded only once.
 */
export function decimalToFloating(work: usize, low: i64, high: i64, scale: i32, single: bool): f64 {
  const dividend = operand(natural(work, 0), low, high, 0);
  const divisor = operand(natural(work, 1), 1, 0, scale);
  const exponent = bitLength(dividend) - bitLength(divisor) - (single ? 40 : 62);
  multiplyByPowerOfTwo(exponent < 0 ? dividend : divisor, abs(exponent));
  divide(natural(work, 2), dividend, divisor);
  const quotient = i64(wordOf(natural(work, 2), 0)) | i64(!isZero(dividend));
  return f64(high < 0 ? -quotient : quotient) * reinterpret<f64>(i64(1023 + exponent) << 52);
}
