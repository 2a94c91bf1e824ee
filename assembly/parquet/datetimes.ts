import { GREGORIAN_START } from '../../src/types/calendar-layout';

const MICROSECONDS_PER_DAY: i64 = 86_400_000_000;
const JULIAN_DAY_OF_1970: i64 = 2_440_588;
/** 1 March of the year 0 in the Julian calendar. The Gregorian day of that name is two days later. */
const JULIAN_YEAR_ZERO: i64 = -719_470;
const DAYS_PER_JULIAN_CENTURY: i64 = 36_525;

function floorDivide(value: i64, divisor: i64): i64 {
  return value / divisor - i64(value % divisor < 0);
}

/** An INT96 is 8 bytes of nanoseconds within the day, then 4 of the Julian day number. */
export function int96ToMicroseconds(target: usize, source: usize, count: u32): void {
  for (let i: u32 = 0; i < count; i++, source += 12) {
    const days = i64(load<i32>(source, 8)) - JULIAN_DAY_OF_1970;
    store<i64>(target + (i << 3), days * MICROSECONDS_PER_DAY + load<i64>(source) / 1000);
  }
}

export function microsecondsToInt96(target: usize, source: usize, count: u32): void {
  for (let i: u32 = 0; i < count; i++, target += 12) {
    const microseconds = load<i64>(source + (i << 3));
    const days = inline.always(floorDivide(microseconds, MICROSECONDS_PER_DAY));
    store<i64>(target, (microseconds - days * MICROSECONDS_PER_DAY) * 1000);
    store<i32>(target, i32(days + JULIAN_DAY_OF_1970), 8);
  }
}

/** To the next coarser unit of time, rounding down. */
export function divideByThousand(target: usize, source: usize, count: u32): void {
  for (let i: u32 = 0; i < count; i++) {
    store<i64>(target + (i << 3), inline.always(floorDivide(load<i64>(source + (i << 3)), 1000)));
  }
}

/** Gives each day of the hybrid calendar the number of the Gregorian day of the same name. */
export function rebaseJulianDays(target: usize, source: usize, count: u32): void {
  for (let i: u32 = 0; i < count; i++) {
    let days = i64(load<i32>(source + (i << 2)));
    if (days < GREGORIAN_START) {
      const centuries = floorDivide(days - JULIAN_YEAR_ZERO, DAYS_PER_JULIAN_CENTURY);
      days += 2 - centuries + (centuries >> 2);
    }
    store<i32>(target + (i << 2), i32(days));
  }
}

export function holdsLongBelow(values: usize, count: u32, bound: i64): bool {
  for (let i: u32 = 0; i < count; i++) if (load<i64>(values + (i << 3)) < bound) return true;
  return false;
}
