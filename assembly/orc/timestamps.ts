// A timestamp is two integers: seconds from a base, and nanoseconds with a count of their trailing zeros.
//
//   | nanoseconds without the zeros | zeros - 1, or 0 for none taken off: 3 bits |
//
// The first writer rounded negative times to milliseconds and then towards zero, and all others keep to that. So in the
// last second of 1969, a time looks like the one a second later. We tell them apart by leaving its zeros on, which
// changes nothing for other readers.

const MICROSECONDS_PER_SECOND: i64 = 1_000_000;
const MAX_SECONDS: i64 = i64.MAX_VALUE / MICROSECONDS_PER_SECOND + 1;

/** False if a time is out of range. */
export function joinTimestamps(
  target: usize,
  seconds: usize,
  fractions: usize,
  count: u32,
  base: i64,
  marksLastSecond: bool,
): bool {
  for (let at: usize = 0; at < count << 3; at += 8) {
    const fraction = load<i64>(fractions + at);
    let nanoseconds = fraction >> 3;
    if (nanoseconds != i64(i32(nanoseconds))) return false;
    if (fraction & 7) for (let zeros = fraction & 7; zeros >= 0; zeros--) nanoseconds *= 10;
    let second = load<i64>(seconds + at) + base;
    if (second > MAX_SECONDS || second < -MAX_SECONDS || abs(nanoseconds) >= 1_000_000_000) return false;
    const isBefore1970 = second < 0 || (second == 0 && marksLastSecond && (fraction & 7) == 0);
    second -= i64(isBefore1970 && nanoseconds >= 1_000_000);
    // Arrow's writer gives times before 1970 negative nanoseconds.
    const microseconds = second * MICROSECONDS_PER_SECOND + nanoseconds / 1000 - i64(nanoseconds % 1000 < 0);
    if (second != 0 && microseconds < 0 != second < 0) return false;
    store<i64>(target + at, microseconds);
  }
  return true;
}

export function splitTimestamps(seconds: usize, fractions: usize, source: usize, count: u32, base: i64): void {
  for (let at: usize = 0; at < count << 3; at += 8) {
    const value = load<i64>(source + at);
    const second = value / MICROSECONDS_PER_SECOND - i64(value % MICROSECONDS_PER_SECOND < 0);
    let digits = u32(value - second * MICROSECONDS_PER_SECOND);
    const isRoundedUp = second < 0 && digits >= 1000;
    let fraction: u64 = 0;
    if (isRoundedUp && second == -1) {
      fraction = (u64(digits) * 1000) << 3;
    } else if (digits != 0) {
      let zeros: u32 = 3;
      for (; digits % 10 == 0; digits /= 10) zeros++;
      fraction = (digits << 3) | (zeros - 1);
    }
    store<i64>(seconds + at, second + i64(isRoundedUp) - base);
    store<u64>(fractions + at, fraction);
  }
}
