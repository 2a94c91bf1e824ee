// Repetition and definition levels are arrays of u32.
import { indexAt } from '../columns/gather';

/** Writes a byte per level, 1 where it is at least `least`, and returns how many are. */
export function markLevels(marks: usize, levels: usize, count: u32, least: u32): u32 {
  const bound = i8x16.splat(i8(least));
  let marked: u32 = 0;
  let i: u32 = 0;
  for (; i + 16 <= count; i += 16) {
    const at = levels + (i << 2);
    const low = i16x8.narrow_i32x4_u(v128.load(at), v128.load(at, 16));
    const high = i16x8.narrow_i32x4_u(v128.load(at, 32), v128.load(at, 48));
    const reached = i8x16.ge_u(i8x16.narrow_i16x8_u(low, high), bound);
    v128.store(marks + i, i8x16.neg(reached));
    marked += popcnt(i8x16.bitmask(reached));
  }
  for (; i < count; i++) {
    const reached = indexAt(levels, i) >= least;
    store<u8>(marks + i, reached);
    marked += u32(reached);
  }
  return marked;
}

/** How many of the levels are `wanted`. */
export function countLevels(levels: usize, count: u32, wanted: u32): u32 {
  const sought = i32x4.splat(wanted);
  let lanes = i32x4.splat(0);
  let i: u32 = 0;
  for (; i + 8 <= count; i += 8) {
    const at = levels + (i << 2);
    lanes = i32x4.sub(lanes, i32x4.add(i32x4.eq(v128.load(at), sought), i32x4.eq(v128.load(at, 16), sought)));
  }
  let found = i32x4.extract_lane(lanes, 0) + i32x4.extract_lane(lanes, 1);
  found += i32x4.extract_lane(lanes, 2) + i32x4.extract_lane(lanes, 3);
  for (; i < count; i++) found += i32(indexAt(levels, i) == wanted);
  return found;
}

export function holdsNull(validity: usize, rows: u32): bool {
  for (let row: u32 = 0; row < rows; row++) if (load<u8>(validity + row) == 0) return true;
  return false;
}

/** How many of the repetition levels come before row number `rows` starts. */
export function levelsOfRows(repetitions: usize, count: u32, rows: u32): u32 {
  let started: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    started += u32(indexAt(repetitions, i) == 0);
    if (started > rows) return i;
  }
  return count;
}

/**
 * Finds the entries of one nested field in the levels of a leaf below it, and returns how many there are. It writes
 * their validity and, unless `lists` is 0, their starts and lengths. The last three arguments are the field's `Levels`.
 */
export function assembleEntries(
  validity: usize,
  lists: usize,
  repetitions: usize,
  definitions: usize,
  count: u32,
  repetition: u32,
  present: u32,
  defined: u32,
): u32 {
  let entries: u32 = 0;
  let elements: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const repeats = indexAt(repetitions, i);
    const definition = indexAt(definitions, i);
    if (repeats <= repetition && definition >= present) {
      store<u8>(validity + entries, definition >= defined);
      if (lists) store<u64>(lists + (entries << 3), elements);
      entries++;
    }
    if (lists && entries > 0 && repeats <= repetition + 1 && definition > defined) {
      const length = lists + (entries << 3) - 4;
      store<u32>(length, load<u32>(length) + 1);
      elements++;
    }
  }
  return entries;
}

function spreadAs<T>(target: usize, source: usize, validity: usize, rows: u32, filler: usize): void {
  for (const end = validity + rows; validity < end; validity++, target += sizeof<T>()) {
    const isValid = usize(load<u8>(validity));
    store<T>(target, load<T>(select<usize>(source, filler, isValid)));
    source += isValid * sizeof<T>();
  }
}

/** Four rows at a time: the running sum of their flags says which of the next four values each one takes. */
function spreadWords(target: usize, source: usize, validity: usize, rows: u32, filler: usize): void {
  const fillers = v128.load32_splat(filler);
  const toLanes = i8x16(0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3);
  const inLane = i32x4.splat(0x03020100);
  for (const end = validity + (rows & ~3); validity < end; validity += 4, target += 16) {
    const flags = load<u32>(validity);
    const ends = flags * 0x04040404;
    const picks = i8x16.add(i8x16.swizzle(i32x4.splat(ends << 8), toLanes), inLane);
    const present = i8x16.swizzle(i32x4.splat(flags * 0xff), toLanes);
    v128.store(target, v128.bitselect(i8x16.swizzle(v128.load(source), picks), fillers, present));
    source += ends >> 24;
  }
  spreadAs<u32>(target, source, validity, rows & 3, filler);
}

/** Copies values of `width` bytes to the rows that are valid, and the value at `filler` to the others. */
export function spreadValues(
  target: usize,
  source: usize,
  width: u32,
  validity: usize,
  rows: u32,
  filler: usize,
): void {
  if (width == 4) spreadWords(target, source, validity, rows, filler);
  else if (width == 8) spreadAs<u64>(target, source, validity, rows, filler);
  else if (width == 16) spreadAs<v128>(target, source, validity, rows, filler);
  else if (width == 2) spreadAs<u16>(target, source, validity, rows, filler);
  else spreadAs<u8>(target, source, validity, rows, filler);
}
