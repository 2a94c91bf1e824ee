/** A stored scale this far from the column's has nothing to do with a decimal of 38 digits. */
const MAX_SHIFT: i64 = 128;
/** A magnitude with a larger high word is beyond 38 digits when it gains another. */
const MAX_HIGH_TO_SHIFT: u64 = 0x0800000000000000;
const LOW_HALF: u64 = 0xffffffff;

/**
 * Brings 16-byte integers, each with a scale of its own, to one scale and to `width` bytes, rounding half up.
 * Without `scales`, all have `storedScale`. False if a magnitude reaches the 16-byte integer at `bound`.
 */
export function rescaleDecimals(
  target: usize,
  width: u32,
  source: usize,
  scales: usize,
  storedScale: i32,
  count: u32,
  scale: i32,
  bound: usize,
): bool {
  const boundLow = load<u64>(bound);
  const boundHigh = load<u64>(bound, 8);
  for (let i: u32 = 0; i < count; i++, source += 16, target += width) {
    const sign = u64(load<i64>(source, 8) >> 63);
    let low = (load<u64>(source) ^ sign) - sign;
    let high = (load<u64>(source, 8) ^ sign) + (sign & u64(low == 0));
    let shift = i64(scale) - (scales ? load<i64>(scales + (i << 3)) : i64(storedScale));
    if (shift > MAX_SHIFT || shift < -MAX_SHIFT) return false;
    for (; shift > 0; shift--) {
      if (high > MAX_HIGH_TO_SHIFT) return false;
      high = high * 10 + (((low >> 32) * 10 + (((low & LOW_HALF) * 10) >> 32)) >> 32);
      low *= 10;
    }
    for (; shift < 0; shift++) {
      const middle = ((high % 10) << 32) | (low >> 32);
      const last = ((middle % 10) << 32) | (low & LOW_HALF);
      high /= 10;
      low = ((middle / 10) << 32) | (last / 10);
      if (shift == -1 && last % 10 >= 5 && ++low == 0) high++;
    }
    if (high > boundHigh || (high == boundHigh && low >= boundLow)) return false;
    store<u64>(target, (low ^ sign) - sign);
    store<u64>(target, (high ^ sign) + (sign & u64(low == 0)), 8);
  }
  return true;
}
