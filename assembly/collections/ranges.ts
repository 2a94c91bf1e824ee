// The starts and lengths of a list column. Where a kernel gives an element's index, -1 stands for none.
import { isValid } from '../columns/flags';

export function startAt(lists: usize, row: u32): u32 {
  return load<u32>(lists + (row << 3));
}

export function lengthAt(lists: usize, row: u32): u32 {
  return load<u32>(lists + (row << 3), 4);
}

export function endAt(lists: usize, row: u32): u32 {
  return startAt(lists, row) + lengthAt(lists, row);
}

export function setList(lists: usize, row: u32, start: u32, length: u32): void {
  store<u32>(lists + (row << 3), start);
  store<u32>(lists + (row << 3), length, 4);
}

export function setIndex(indexes: usize, i: u32, index: i32): void {
  store<i32>(indexes + (i << 2), index);
}

export function emptyNullLists(target: usize, lists: usize, validity: usize, rows: u32): void {
  for (let row: u32 = 0; row < rows; row++)
    setList(target, row, startAt(lists, row), select<u32>(lengthAt(lists, row), 0, isValid(validity, row)));
}

/** Whether each list starts where the one before it ends. */
export function arePacked(lists: usize, rows: u32): bool {
  for (let row: u32 = 1; row < rows; row++) if (startAt(lists, row) != endAt(lists, row - 1)) return false;
  return true;
}

/** The row of each element of packed lists. It writes up to 12 bytes past the end. */
export function listOwners(target: usize, lists: usize, rows: u32): void {
  for (let row: u32 = 0; row < rows; row++) {
    for (let i = startAt(lists, row), end = endAt(lists, row); i < end; i += 4)
      v128.store(target + (i << 2), i32x4.splat(row));
  }
}

/** The position of each element of packed lists in its own list. It writes up to 12 bytes past the end. */
export function listPositions(target: usize, lists: usize, rows: u32): void {
  for (let row: u32 = 0; row < rows; row++) {
    const first = target + (startAt(lists, row) << 2);
    for (let i: u32 = 0, length = lengthAt(lists, row); i < length; i += 4)
      v128.store(first + (i << 2), i32x4.add(i32x4.splat(i), i32x4(0, 1, 2, 3)));
  }
}

function countFlags(flags: usize, lists: usize, row: u32): u32 {
  let count: u32 = 0;
  for (let i = startAt(lists, row), end = endAt(lists, row); i < end; i++) count += load<u8>(flags + i);
  return count;
}

/** The packed lists that the flagged elements make. */
export function countFlaggedElements(target: usize, lists: usize, flags: usize, rows: u32): void {
  for (let row: u32 = 0, start: u32 = 0; row < rows; row++) {
    const length = countFlags(flags, lists, row);
    setList(target, row, start, length);
    start += length;
  }
}

/** Flags the lists that have a flagged element. */
export function flagListsWith(target: usize, lists: usize, flags: usize, rows: u32): void {
  for (let row: u32 = 0; row < rows; row++) store<u8>(target + row, u8(countFlags(flags, lists, row) != 0));
}

/** Flags the indexes that are not -1, puts one of those in the place of the others, and returns how many there are. */
export function replaceMisses(target: usize, flags: usize, indexes: usize, rows: u32): u32 {
  let spare: i32 = -1;
  for (let row: u32 = 0; row < rows && spare < 0; row++) spare = load<i32>(indexes + (row << 2));
  let found: u32 = 0;
  for (let row: u32 = 0; row < rows; row++) {
    const index = load<i32>(indexes + (row << 2));
    setIndex(target, row, select<i32>(index, spare, index >= 0));
    store<u8>(flags + row, u8(index >= 0));
    found += u32(index >= 0);
  }
  return found;
}
