// Unsigned numbers wider than a register. One is a u32 count, then that many 32-bit limbs, the lowest first. The
// highest limb is never zero, so zero has none.

const BILLION_DIGITS = 9;

function countOf(number: usize): i32 {
  return load<i32>(number);
}

function limb(number: usize, index: i32): u64 {
  return load<u32>(number + (index << 2), 4);
}

function limbOrZero(number: usize, index: i32): u64 {
  return u32(index) < u32(countOf(number)) ? limb(number, index) : 0;
}

function setLimb(number: usize, index: i32, value: u64): void {
  store<u32>(number + (index << 2), u32(value), 4);
}

function trimTo(number: usize, count: i32): void {
  while (count > 0 && limb(number, count - 1) == 0) count--;
  store<i32>(number, count);
}

export function isZero(number: usize): bool {
  return countOf(number) == 0;
}

export function bitLength(number: usize): i32 {
  const count = countOf(number);
  return count == 0 ? 0 : (count << 5) - i32(clz(u32(limb(number, count - 1))));
}

/** 64 bits of the number: the lowest for index 0. */
export function wordOf(number: usize, index: i32): u64 {
  return limbOrZero(number, 2 * index) | (limbOrZero(number, 2 * index + 1) << 32);
}

/** Sets the number to the absolute value of a signed 128-bit integer. */
export function setMagnitude(number: usize, low: i64, high: i64): void {
  store<i64>(number, high < 0 ? -low : low, 4);
  store<i64>(number, high < 0 ? ~high + i64(low == 0) : high, 12);
  trimTo(number, 4);
}

/** number = number × factor + addend */
export function multiplyAdd(number: usize, factor: u32, addend: u32): void {
  const count = countOf(number);
  let carry = u64(addend);
  for (let i = 0; i < count; i++, carry >>= 32) {
    carry += limb(number, i) * u64(factor);
    setLimb(number, i, carry);
  }
  setLimb(number, count, carry);
  trimTo(number, count + 1);
}

export function multiplyByPowerOfTen(number: usize, exponent: i32): void {
  for (; exponent > 0; exponent -= BILLION_DIGITS) {
    let factor: u32 = 10;
    for (let i = min(exponent, BILLION_DIGITS); i > 1; i--) factor *= 10;
    multiplyAdd(number, factor, 0);
  }
}

export function multiplyByPowerOfTwo(number: usize, exponent: i32): void {
  for (; exponent > 0; exponent -= 31) multiplyAdd(number, u32(1) << min(exponent, 31), 0);
}

/** Negative, zero or positive, as `left` is less than, equal to or greater than `right`. */
export function compare(left: usize, right: usize): i32 {
  if (countOf(left) != countOf(right)) return countOf(left) - countOf(right);
  for (let i = countOf(left) - 1; i >= 0; i--) {
    if (limb(left, i) != limb(right, i)) return limb(left, i) < limb(right, i) ? -1 : 1;
  }
  return 0;
}

/** target = left + sign × right, which must not be negative. The target may be either of the two. */
export function combine(target: usize, left: usize, sign: i64, right: usize): void {
  const count = max(countOf(left), countOf(right)) + 1;
  let carry: i64 = 0;
  for (let i = 0; i < count; i++, carry >>= 32) {
    carry += i64(limbOrZero(left, i)) + sign * i64(limbOrZero(right, i));
    setLimb(target, i, carry);
  }
  trimTo(target, count);
}

export function multiply(product: usize, left: usize, right: usize): void {
  const width = countOf(right);
  for (let j = 0; j < width; j++) setLimb(product, j, 0);
  for (let i = 0; i < countOf(left); i++) {
    let carry: u64 = 0;
    for (let j = 0; j < width; j++, carry >>= 32) {
      carry += limb(left, i) * limb(right, j) + limb(product, i + j);
      setLimb(product, i + j, carry);
    }
    setLimb(product, i + width, carry);
  }
  trimTo(product, countOf(left) + width);
}

/** Adds `times` × `right` to the limbs of `number` from `start` on, and tells whether that went below zero. */
function addMultiple(number: usize, start: i32, times: i64, right: usize): bool {
  const width = countOf(right);
  let product: u64 = 0;
  let carry: i64 = 0;
  for (let i = 0; i <= width; i++, product >>= 32, carry >>= 32) {
    product += u64(abs(times)) * limbOrZero(right, i);
    const part = i64(u32(product));
    carry += i64(limb(number, start + i)) + (times < 0 ? -part : part);
    setLimb(number, start + i, carry);
  }
  return carry < 0;
}

/** The limb as it would be with the whole number shifted left by fewer than 32 bits. */
function shiftedLimb(number: usize, index: i32, shift: u64): u64 {
  return u64(u32((((limb(number, index) << 32) | (index > 0 ? limb(number, index - 1) : 0)) << shift) >> 32));
}

/**
 * Long division, which leaves the remainder in `dividend`. Each limb of the quotient is guessed from the leading 32 bits
 * of the divisor, and such a guess is at most two too high.
 */
export function divide(quotient: usize, dividend: usize, divisor: usize): void {
  const count = countOf(dividend);
  const width = countOf(divisor);
  const shift = u64(clz(u32(limb(divisor, width - 1))));
  const leading = shiftedLimb(divisor, width - 1, shift);
  setLimb(dividend, count, 0);
  for (let i = count - width; i >= 0; i--) {
    const head = (shiftedLimb(dividend, i + width, shift) << 32) | shiftedLimb(dividend, i + width - 1, shift);
    let guess = i64(min<u64>(head / leading, u32.MAX_VALUE));
    if (addMultiple(dividend, i, -guess, divisor)) {
      // Below zero, the limb on top is not zero.
      for (; limb(dividend, i + width) != 0; guess--) addMultiple(dividend, i, 1, divisor);
    }
    setLimb(quotient, i, guess);
  }
  trimTo(quotient, max(0, count - width + 1));
  trimTo(dividend, count);
}
