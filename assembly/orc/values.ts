// Between the i64 of the integer runs and the values of columns. A kernel that returns false met one that does not fit.
import { VIEW_BYTES } from '../../src/columns/view-layout';
import { copyShort } from '../columns/bytes';
import { viewLength, viewStart, writeView } from '../columns/views';

/** To `width` bytes, 1, 2 or 4. */
export function narrowLongs(target: usize, source: usize, count: u32, width: u32): bool {
  const half = (<u64>1) << ((width << 3) - 1);
  let seen: u64 = 0;
  for (const end = source + (count << 3); source < end; source += 8, target += width) {
    const value = load<u64>(source);
    store<u32>(target, u32(value));
    seen |= value + half;
  }
  return seen < half << 1;
}

/** To u32, each below `size`. */
export function longsToCodes(target: usize, source: usize, count: u32, size: u32): bool {
  let highest: u64 = 0;
  for (const end = source + (count << 3); source < end; source += 8, target += 4) {
    const value = load<u64>(source);
    store<u32>(target, u32(value));
    highest = max(highest, value);
  }
  return count == 0 || highest < size;
}

/** From signed integers of `width` bytes, `stride` bytes apart. */
export function widenToLongs(target: usize, source: usize, count: u32, width: u32, stride: u32): void {
  const spare = 64 - (width << 3);
  for (const end = target + (count << 3); target < end; target += 8, source += stride) {
    store<i64>(target, (load<i64>(source) << spare) >> spare);
  }
}

/** To floating-point numbers of `width` bytes. */
export function longsToFloating(target: usize, source: usize, count: u32, width: u32): void {
  for (let i: u32 = 0; i < count; i++) {
    const value = f64(load<i64>(source + (i << 3)));
    if (width == 8) store<f64>(target + (i << 3), value);
    else store<f32>(target + (i << 2), f32(value));
  }
}

export function countFlags(flags: usize, count: u32): u32 {
  let total: u32 = 0;
  let i: u32 = 0;
  for (; i + 8 <= count; i += 8) total += u32(popcnt(load<u64>(flags + i)));
  for (; i < count; i++) total += load<u8>(flags + i);
  return total;
}

export function sumFloating(values: usize, count: u32, width: u32): f64 {
  let sum: f64 = 0;
  for (const end = values + count * width; values < end; values += width) {
    sum += width == 8 ? load<f64>(values) : f64(load<f32>(values));
  }
  return sum;
}

/** Infinite if one of the lengths is beyond 32 bits. */
export function sumLongLengths(lengths: usize, count: u32): f64 {
  let total: u64 = 0;
  let seen: u64 = 0;
  for (const end = lengths + (count << 3); lengths < end; lengths += 8) {
    total += load<u64>(lengths);
    seen |= load<u64>(lengths);
  }
  return seen >> 32 ? Infinity : f64(total);
}

/** Makes views of values that lie one after another. */
export function viewsOfLengths(views: usize, source: usize, lengths: usize, count: u32): void {
  for (const end = lengths + (count << 3); lengths < end; lengths += 8, views += VIEW_BYTES) {
    const length = load<u32>(lengths);
    inline.always(writeView(views, source, length));
    source += length;
  }
}

export function listsOfLengths(lists: usize, lengths: usize, count: u32): void {
  let start: u32 = 0;
  for (let at: usize = 0; at < count << 3; at += 8) {
    const length = load<u32>(lengths + at);
    store<u32>(lists + at, start);
    store<u32>(lists + at, length, 4);
    start += length;
  }
}

/** Copies the values of views one after another. */
export function concatenateViews(target: usize, views: usize, count: u32): void {
  for (const end = views + count * VIEW_BYTES; views < end; views += VIEW_BYTES) {
    const length = viewLength(views);
    inline.always(copyShort(target, viewStart(views), length));
    target += length;
  }
}
