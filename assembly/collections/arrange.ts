// New lists out of the elements of others.
import { isValid } from '../columns/flags';
import { indexAt } from '../columns/gather';
import { endAt, lengthAt, setIndex, setList, startAt } from './ranges';

/** Makes the lists the first of every `stride` segments, `base` further on, and adds their lengths to `totals`. */
export function placeSegments(segments: usize, stride: u32, totals: usize, lists: usize, base: u32, rows: u32): void {
  for (let row: u32 = 0; row < rows; row++) {
    setList(segments, row * stride, base + startAt(lists, row), lengthAt(lists, row));
    setList(totals, row, 0, lengthAt(totals, row) + lengthAt(lists, row));
  }
}

/** Each list of packed lists as one list. */
export function mergeLists(target: usize, outer: usize, inner: usize, rows: u32): void {
  for (let row: u32 = 0, start: u32 = 0; row < rows; row++) {
    const end = lengthAt(outer, row) > 0 ? endAt(inner, endAt(outer, row) - 1) : start;
    setList(target, row, start, end - start);
    start = end;
  }
}

/** `firsts` count from 1, or back from -1. Returns the first row with the start 0 or a negative length, or -1. */
export function sliceLists(
  target: usize,
  lists: usize,
  firsts: usize,
  lengths: usize,
  validity: usize,
  rows: u32,
): i32 {
  for (let row: u32 = 0; row < rows; row++) {
    const first = i32(indexAt(firsts, row));
    const wanted = i32(indexAt(lengths, row));
    if ((first == 0 || wanted < 0) && isValid(validity, row)) return row;
    const length = lengthAt(lists, row);
    const skipped = u32(first < 0 ? first + length : first - 1);
    if (skipped >= length) setList(target, row, 0, 0);
    else setList(target, row, startAt(lists, row) + skipped, min(u32(wanted), length - skipped));
  }
  return -1;
}

export function reversedIndexes(target: usize, lists: usize, rows: u32): void {
  for (let row: u32 = 0; row < rows; row++) {
    const start = startAt(lists, row);
    for (let i = start, end = endAt(lists, row); i < end; i++) setIndex(target, i, start + end - 1 - i);
  }
}

/** Lists of the given lengths, yet to be packed. A negative or null length counts as 0. */
export function repeatedLists(target: usize, lengths: usize, validity: usize, rows: u32): void {
  for (let row: u32 = 0; row < rows; row++)
    setList(target, row, 0, isValid(validity, row) ? max<i32>(indexAt(lengths, row), 0) : 0);
}

/** Makes each list of `target` at least as long as that of `lists`. */
export function widenLists(target: usize, lists: usize, rows: u32): void {
  for (let row: u32 = 0; row < rows; row++) setList(target, row, 0, max(lengthAt(target, row), lengthAt(lists, row)));
}

/** For each element of the packed `longest`, the index of the element of `lists` at the same position. */
export function alignElements(target: usize, longest: usize, lists: usize, rows: u32): void {
  for (let row: u32 = 0; row < rows; row++) {
    const start = startAt(lists, row);
    const length = lengthAt(lists, row);
    for (let i: u32 = 0; i < lengthAt(longest, row); i++)
      setIndex(target, startAt(longest, row) + i, select<i32>(start + i, -1, i < length));
  }
}

/** Links each of the `count` elements of packed lists to the next, and the last of a list to `count` plus its row. */
export function chainElements(target: usize, lists: usize, count: u32, rows: u32): void {
  for (let i: u32 = 0; i < count; i++) setIndex(target, i, i + 1);
  for (let row: u32 = 0; row < rows; row++)
    if (lengthAt(lists, row) > 0) setIndex(target, endAt(lists, row) - 1, count + row);
}
