// A merge sort of many lists at once, whose comparisons are made outside, one for each merge at a time.
import {
  MERGE_BYTES,
  MERGE_END,
  MERGE_LEFT,
  MERGE_MIDDLE,
  MERGE_RIGHT,
  MERGE_ROW,
} from '../../src/functions/collections/merge-layout';
import { indexAt } from '../columns/gather';
import { endAt, setIndex, startAt } from './ranges';

function setMerge(merge: usize, left: u32, right: u32, middle: u32, end: u32, row: u32): void {
  store<u32>(merge, left, MERGE_LEFT);
  store<u32>(merge, right, MERGE_RIGHT);
  store<u32>(merge, middle, MERGE_MIDDLE);
  store<u32>(merge, end, MERGE_END);
  store<u32>(merge, row, MERGE_ROW);
}

/** Pairs up the sorted runs of `run` elements, and returns how many pairs there are. */
export function beginMerges(merges: usize, lists: usize, run: u32, rows: u32): u32 {
  let count: u32 = 0;
  for (let row: u32 = 0; row < rows; row++) {
    for (let left = startAt(lists, row), end = endAt(lists, row); left + run < end; left += 2 * run)
      setMerge(merges + count++ * MERGE_BYTES, left, left + run, left + run, min(left + 2 * run, end), row);
  }
  return count;
}

/** The two elements that each merge has to compare next, and its row. */
export function listMergeHeads(
  lefts: usize,
  rights: usize,
  owners: usize,
  merges: usize,
  source: usize,
  count: u32,
): void {
  for (let i: u32 = 0; i < count; i++, merges += MERGE_BYTES) {
    setIndex(lefts, i, indexAt(source, load<u32>(merges, MERGE_LEFT)));
    setIndex(rights, i, indexAt(source, load<u32>(merges, MERGE_RIGHT)));
    setIndex(owners, i, load<u32>(merges, MERGE_ROW));
  }
}

/**
 * Moves each merge's right element to `target` if its sign is negative, and else the left. Returns how many go on.
 * `target` starts as a copy of `source`, so what is left of a right run is in its place already.
 */
export function advanceMerges(target: usize, source: usize, merges: usize, signs: usize, count: u32): u32 {
  let open: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const merge = merges + i * MERGE_BYTES;
    const middle = load<u32>(merge, MERGE_MIDDLE);
    const end = load<u32>(merge, MERGE_END);
    let left = load<u32>(merge, MERGE_LEFT);
    let right = load<u32>(merge, MERGE_RIGHT);
    let next = left + right - middle;
    const takesRight = indexAt(signs, i) >> 31;
    setIndex(target, next++, indexAt(source, select<u32>(right, left, takesRight != 0)));
    right += takesRight;
    left += 1 - takesRight;
    while (right == end && left < middle) setIndex(target, next++, indexAt(source, left++));
    setMerge(merges + open * MERGE_BYTES, left, right, middle, end, load<u32>(merge, MERGE_ROW));
    open += u32(left < middle);
  }
  return open;
}
