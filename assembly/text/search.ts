import { bytesEqual, copyShort } from '../columns/bytes';

/**
 * The offset of the needle's first occurrence, or -1. Sixteen places are tried at once by the needle's first and last
 * bytes, which leaves few to compare in full.
 */
export function findBytes(start: usize, length: i32, needle: usize, needleLength: i32): i32 {
  if (needleLength == 0) return 0;
  const last = needleLength - 1;
  const firstByte = v128.load8_splat(needle);
  const lastByte = v128.load8_splat(needle + last);
  const places = length - last;
  for (let offset = 0; offset < places; offset += 16) {
    const at = start + offset;
    let candidates = i8x16.bitmask(
      v128.and(i8x16.eq(v128.load(at), firstByte), i8x16.eq(v128.load(at + last), lastByte)),
    );
    for (; candidates != 0; candidates &= candidates - 1) {
      const place = offset + ctz(candidates);
      if (place >= places) return -1;
      if (inline.always(bytesEqual(start + place, needle, needleLength))) return place;
    }
  }
  return -1;
}

/** Occurrences that do not overlap. An empty needle has none. */
export function countOccurrences(start: usize, length: i32, needle: usize, needleLength: i32): u32 {
  let count: u32 = 0;
  for (let offset = 0; needleLength > 0; count++) {
    const found = findBytes(start + offset, length - offset, needle, needleLength);
    if (found < 0) break;
    offset += found + needleLength;
  }
  return count;
}

/** Copies a string with each occurrence of the needle, which is not empty, replaced. */
export function replaceBytes(
  target: usize,
  start: usize,
  length: i32,
  needle: usize,
  needleLength: i32,
  replacement: usize,
  replacementLength: i32,
): void {
  for (let found = findBytes(start, length, needle, needleLength); found >= 0;) {
    copyShort(target, start, found);
    copyShort(target + found, replacement, replacementLength);
    target += found + replacementLength;
    start += found + needleLength;
    length -= found + needleLength;
    found = findBytes(start, length, needle, needleLength);
  }
  copyShort(target, start, length);
}

/** Fills `size` bytes with a string again and again. The string may be empty only if `size` is 0. */
export function repeatBytes(target: usize, size: u32, start: usize, length: u32): void {
  for (let done: u32 = 0; done < size; done += length) copyShort(target + done, start, min(length, size - done));
}
