import { isValid } from '../columns/flags';
import { indexAt } from '../columns/gather';
import { endAt, lengthAt, setIndex, startAt } from './ranges';
import { keysEqual } from './search';

/**
 * For the first of each set of equal elements in a packed list, the index of the last, and -1 for the others.
 * `slots` is room for a hash table: 4 zeroed u32 for each element. It is not cleared between lists, since an index below
 * a list's start counts as a free slot.
 */
export function lastEqualElements(
  target: usize,
  lists: usize,
  keys: usize,
  validity: usize,
  width: u32,
  hashes: usize,
  slots: usize,
  rows: u32,
): void {
  for (let row: u32 = 0; row < rows; row++) {
    const start = startAt(lists, row);
    const mask = u32.MAX_VALUE >> (clz(lengthAt(lists, row) | 1) - 1);
    for (let i = start, end = endAt(lists, row); i < end; i++) {
      setIndex(target, i, -1);
      for (let slot = indexAt(hashes, i) & mask; ; slot = (slot + 1) & mask) {
        if (indexAt(slots, slot) <= start) setIndex(slots, slot, i + 1);
        const first = indexAt(slots, slot) - 1;
        if (first != i && (isValid(validity, first) != isValid(validity, i) || !keysEqual(keys, first, keys, i, width)))
          continue;
        setIndex(target, first, i);
        break;
      }
    }
  }
}

/** For lists that are two lists joined: the index of each element's value in the left one and in the right one. */
export function splitSides(inLeft: usize, inRight: usize, lasts: usize, lists: usize, left: usize, rows: u32): void {
  for (let row: u32 = 0; row < rows; row++) {
    const middle = startAt(lists, row) + lengthAt(left, row);
    for (let i = startAt(lists, row), end = endAt(lists, row); i < end; i++) {
      const last = i32(indexAt(lasts, i));
      setIndex(inLeft, i, select<i32>(i, -1, i < middle));
      setIndex(inRight, i, select<i32>(last, -1, last >= i32(middle)));
    }
  }
}

/** Follows each index that is not -1 through `origins`, and counts the result from `base`. */
export function traceIndexes(target: usize, indexes: usize, origins: usize, base: u32, count: u32): void {
  for (let i: u32 = 0; i < count; i++) {
    const index = i32(indexAt(indexes, i));
    setIndex(target, i, index < 0 ? -1 : indexAt(origins, index) - base);
  }
}
