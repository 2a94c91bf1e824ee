import { bytesEqual } from '../columns/bytes';
import { isValid } from '../columns/flags';
import { indexAt } from '../columns/gather';
import { compareViews, viewAt, viewLength, viewStart } from '../columns/views';
import { endAt, lengthAt, setIndex, startAt } from './ranges';

/** Compares two normalised keys of `width` bytes, which is 0 for views. */
export function keysEqual(left: usize, i: u32, right: usize, j: u32, width: u32): bool {
  if (width == 8) return load<u64>(left + (i << 3)) == load<u64>(right + (j << 3));
  if (width == 4) return indexAt(left, i) == indexAt(right, j);
  if (width > 0) return bytesEqual(left + i * width, right + j * width, width);
  const first = viewAt(left, i);
  const second = viewAt(right, j);
  return load<u64>(first) == load<u64>(second) && bytesEqual(viewStart(first), viewStart(second), viewLength(first));
}

/** Flags the elements that are not null and equal their row's key. */
export function flagEqualElements(
  flags: usize,
  lists: usize,
  elements: usize,
  validity: usize,
  keys: usize,
  width: u32,
  rows: u32,
): void {
  for (let row: u32 = 0; row < rows; row++) {
    for (let i = startAt(lists, row), end = endAt(lists, row); i < end; i++)
      store<u8>(flags + i, u8(inline.always(keysEqual(elements, i, keys, row, width))) & u8(isValid(validity, i)));
  }
}

/** The index of the first element that `flagEqualElements` would flag, in each of the `present` rows. */
export function findEqualElements(
  target: usize,
  lists: usize,
  present: usize,
  elements: usize,
  validity: usize,
  keys: usize,
  width: u32,
  rows: u32,
): void {
  for (let row: u32 = 0; row < rows; row++) {
    const end = select<u32>(endAt(lists, row), 0, isValid(present, row));
    let i = startAt(lists, row);
    while (i < end && !(inline.always(keysEqual(elements, i, keys, row, width)) && isValid(validity, i))) i++;
    setIndex(target, row, select<i32>(i, -1, i < end));
  }
}

/** Each index as an i64 that counts from 1 in its list, and 0 for none. */
export function ordinalsOfElements(target: usize, lists: usize, indexes: usize, rows: u32): void {
  for (let row: u32 = 0; row < rows; row++) {
    const index = i32(indexAt(indexes, row));
    store<i64>(target + (row << 3), index < 0 ? 0 : index + 1 - startAt(lists, row));
  }
}

/**
 * The index of the element at each row's position. With `fromOne` those count from 1, or back from -1.
 * Returns the first row that is at fault, or -1: a 0 then always is, and with `strict` any position outside the list.
 */
export function locateElements(
  target: usize,
  lists: usize,
  positions: usize,
  validity: usize,
  fromOne: bool,
  strict: bool,
  rows: u32,
): i32 {
  for (let row: u32 = 0; row < rows; row++) {
    const length = lengthAt(lists, row);
    const position = i32(indexAt(positions, row));
    const skipped = u32(fromOne ? (position < 0 ? position + length : position - 1) : position);
    const isPresent = isValid(validity, row);
    if (isPresent && skipped >= length && (strict || (fromOne && position == 0))) return row;
    setIndex(target, row, isPresent && skipped < length ? startAt(lists, row) + skipped : -1);
  }
  return -1;
}

/** The first least element of each list, or the greatest, by views of their encodings. Nulls are passed over. */
export function extremeElements(
  target: usize,
  lists: usize,
  views: usize,
  validity: usize,
  sign: i32,
  rows: u32,
): void {
  for (let row: u32 = 0; row < rows; row++) {
    let best: i32 = -1;
    for (let i = startAt(lists, row), end = endAt(lists, row); i < end; i++) {
      if (isValid(validity, i) && (best < 0 || sign * compareViews(viewAt(views, i), viewAt(views, best)) > 0))
        best = i;
    }
    setIndex(target, row, best);
  }
}
