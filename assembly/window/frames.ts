// A frame runs from its lower bound up to its upper one, which is excluded. Neither ever moves back from row to row.
import { isValid } from '../columns/flags';
import { indexAt } from '../columns/gather';
import { compareViews, viewAt } from '../columns/views';

/** The row that is `offset` away from each, or the nearer end of its partition. */
export function shiftRows(bounds: usize, starts: usize, ends: usize, first: u32, offset: f64, rows: u32): void {
  let bound = i64(first) + i64(offset);
  for (let row: u32 = 0; row < rows; row++, bound++) {
    store<u32>(bounds + (row << 2), u32(min(max(bound, i64(indexAt(starts, row))), i64(indexAt(ends, row)))));
  }
}

/**
 * For each row from `row` on, finds the first in its partition whose key is at least its target, or with `passesEqual`
 * greater. The search starts at `bounds[row]`. It returns the row for which it ran out of keys, or `rows`.
 */
export function seekValues(
  bounds: usize,
  targets: usize,
  starts: usize,
  ends: usize,
  row: u32,
  rows: u32,
  keys: usize,
  firstKey: u32,
  keyCount: u32,
  passesEqual: i32,
): u32 {
  for (let at = indexAt(bounds, row); row < rows; row++) {
    const end = indexAt(ends, row);
    at = max(at, indexAt(starts, row));
    while (at < end && at - firstKey < keyCount) {
      if (compareViews(viewAt(keys, at - firstKey), viewAt(targets, row)) >= passesEqual) break;
      at++;
    }
    store<u32>(bounds + (row << 2), at);
    if (at < end && at - firstKey >= keyCount) break;
  }
  return row;
}

/** Picks the `nth` row of each frame, from its end if negative. Where `found` is not raised it is a row near that, below `total`. */
export function chooseRows(
  chosen: usize,
  found: usize,
  lowers: usize,
  uppers: usize,
  nth: f64,
  total: u32,
  rows: u32,
): void {
  const distance = i64(nth);
  for (let row: u32 = 0; row < rows; row++) {
    const lower = i64(indexAt(lowers, row));
    const upper = i64(indexAt(uppers, row));
    const at = distance > 0 ? lower + distance - 1 : upper + distance;
    store<u8>(found + row, u8(at >= lower && at < upper));
    store<u32>(chosen + (row << 2), u32(max<i64>(0, min(at, i64(total) - 1))));
  }
}

/** For each row, `count` and the number of flagged rows before it. It returns that of the row after the last. */
export function countFlagged(counts: usize, flags: usize, count: u32, rows: u32): u32 {
  for (let row: u32 = 0; row < rows; row++) {
    store<u32>(counts + (row << 2), count);
    count += u32(isValid(flags, row));
  }
  return count;
}

/**
 * Cuts each frame at a pivot, which stays for as long as the frames contain it. A frame of up to `narrow` rows is cut
 * at its start. `last` holds the pivot and the upper bound of the row before. It says whether any pivot is past the start.
 */
export function choosePivots(pivots: usize, lowers: usize, uppers: usize, last: usize, narrow: i32, rows: u32): bool {
  let pivot = load<u32>(last);
  let reach = load<u32>(last, 4);
  let isAnyCut = false;
  for (let row: u32 = 0; row < rows; row++) {
    const lower = indexAt(lowers, row);
    const upper = indexAt(uppers, row);
    if (lower >= reach || i32(upper - lower) <= narrow) pivot = lower;
    else if (lower > pivot) pivot = upper;
    store<u32>(pivots + (row << 2), pivot);
    if (lower < pivot) isAnyCut = true;
    reach = upper;
  }
  store<u32>(last, pivot);
  store<u32>(last, reach, 4);
  return isAnyCut;
}
