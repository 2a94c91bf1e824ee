// Integer arithmetic that WebAssembly lacks: overflow tests, rounded division, and 128 bits as two halves.
// Arguments are used several times, so they must be locals or constants.
import type { Code } from '../../codegen/code.js';
import { i32, i64, select, type Wasm } from '../../codegen/instructions.js';
import type { Parts } from '../../codegen/operand.js';
import type { DataType } from '../../types/data-type.js';
import { bitsOf, powerOfTen } from '../../types/decimal.js';
import { CEILING, FLOOR, HALF_EVEN, TOWARD_ZERO } from './decimal-layout.js';

export const LEAST_LONG = -(2n ** 63n);

/** A result that wraps around, and the test of whether it did. */
export interface Wrapped {
  readonly value: Wasm;
  readonly overflowed: Wasm;
}

export function toLong(value: Wasm): Wasm {
  return value.type === 'i64' ? value : i64.extend_i32_s(value);
}

/** All ones for a negative long, and zero for another. */
export function signMask(value: Wasm): Wasm {
  return i64.shr_s(value, i64.const(63));
}

export function isNegative(value: Wasm): Wasm {
  return i64.lt_s(value, i64.const(0));
}

export function negate(value: Wasm): Wasm {
  return i64.sub(i64.const(0), value);
}

export function magnitude(value: Wasm): Wasm {
  return select(isNegative(value), negate(value), value);
}

/** The low bits of a long, as an integer type holds them. */
export function narrow(code: Code, long: Wasm, type: DataType): Wrapped {
  const bits = bitsOf(type);
  if (bits === 64) return { value: long, overflowed: i32.const(0) };
  const low = i32.wrap_i64(long);
  const value = code.let(bits === 32 ? low : bits === 16 ? i32.extend16_s(low) : i32.extend8_s(low));
  return { value, overflowed: i64.ne(toLong(value), long) };
}

/** Whether `sum`, of the other two and perhaps a carry, has a sign that neither has. */
export function sumOverflowed(left: Wasm, right: Wasm, sum: Wasm): Wasm {
  return isNegative(i64.and(i64.xor(left, sum), i64.xor(right, sum)));
}

/** False only if the product of two longs is at most 2^62 in magnitude. It costs no multiplication. */
export function productMayBeLarge(left: Wasm, right: Wasm): Wasm {
  const spareBits = (value: Wasm): Wasm => i64.clz(i64.xor(value, signMask(value)));
  return i64.lt_u(i64.add(spareBits(left), spareBits(right)), i64.const(66));
}

function productOverflowed(code: Code, left: Wasm, right: Wasm, product: Wasm): Wasm {
  const overflowed = code.let(i32.const(0));
  code.if(i32.and(productMayBeLarge(left, right), i64.ne(left, i64.const(0))), () =>
    code.if(
      i64.eq(left, i64.const(-1)),
      () => code.set(overflowed, i64.eq(right, i64.const(LEAST_LONG))),
      () => code.set(overflowed, i64.ne(i64.div_s(product, left), right)),
    ),
  );
  return overflowed;
}

/** Adds, subtracts or multiplies two values of an integer type. */
export function emitChecked(code: Code, operation: 'add' | 'sub' | 'mul', a: Wasm, b: Wasm, type: DataType): Wrapped {
  const value = code.let(i64[operation](toLong(a), toLong(b)));
  if (bitsOf(type) < 64) return narrow(code, value, type);
  if (operation === 'mul') return { value, overflowed: productOverflowed(code, a, b, value) };
  return { value, overflowed: operation === 'add' ? sumOverflowed(a, b, value) : sumOverflowed(value, b, a) };
}

/** The quotient of two longs. The divisor is not 0, nor -1 when the dividend is the least long. */
export function divideRounding(code: Code, dividend: Wasm, divisor: Wasm, rounding: number): Wasm {
  const quotient = code.let(i64.div_s(dividend, divisor));
  if (rounding === TOWARD_ZERO) return quotient;
  const remainder = code.let(magnitude(code.let(i64.sub(dividend, i64.mul(quotient, divisor)))));
  const away = code.let(i64.or(signMask(i64.xor(dividend, divisor)), i64.const(1)));
  let moves: Wasm;
  if (rounding === FLOOR || rounding === CEILING) {
    moves = i32.and(i64.ne(remainder, i64.const(0)), i64.eq(away, i64.const(rounding === FLOOR ? -1 : 1)));
  } else {
    const tieBreak = rounding === HALF_EVEN ? i64.and(quotient, i64.const(1)) : i64.const(1);
    moves = i64.gt_u(i64.add(remainder, tieBreak), i64.sub(magnitude(divisor), remainder));
  }
  return code.let(select(moves, i64.add(quotient, away), quotient));
}

/** An integer of any width as the two halves of 128 bits. */
export function toWide(parts: Parts): Parts {
  return parts.length === 2 ? parts : [toLong(parts[0]), signMask(toLong(parts[0]))];
}

export function isWiderThanLong([low, high]: Parts): Wasm {
  return i64.ne(high, signMask(low));
}

export function addWide(code: Code, [low, high]: Parts, [otherLow, otherHigh]: Parts): Parts {
  const sum = code.let(i64.add(low, otherLow));
  return [sum, code.let(i64.add(i64.add(high, otherHigh), i64.extend_i32_u(i64.lt_u(sum, low))))];
}

/** Negates a long, or the two halves of 128 bits. */
export function negateParts(code: Code, [low, high]: Parts): Parts {
  const negated = [negate(low)];
  if (high) negated.push(i64.sub(negate(high), i64.extend_i32_u(i64.ne(low, i64.const(0)))));
  return negated.map((part) => code.let(part));
}

/** Whether a long has more than that many digits, of which there are at most 18. */
export function exceedsDigits(value: Wasm, digits: number): Wasm {
  const greatest = powerOfTen(digits) - 1n;
  return i64.gt_u(i64.add(value, i64.const(greatest)), i64.const(2n * greatest));
}

/** The same test for 128 bits: moved up by the greatest value, the allowed range starts at zero. */
export function wideExceedsDigits(code: Code, value: Parts, digits: number): Wasm {
  const halves = (constant: bigint): Parts => [i64.const(constant), i64.const(constant >> 64n)];
  const greatest = powerOfTen(digits) - 1n;
  const [low, high] = addWide(code, value, halves(greatest));
  const [limitLow, limitHigh] = halves(2n * greatest);
  return select(i64.eq(high, limitHigh), i64.gt_u(low, limitLow), i64.gt_u(high, limitHigh));
}
