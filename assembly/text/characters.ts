// Generated code calls these for one string at a time. A byte that starts no UTF-8 sequence is a character of its own.
import { bytesEqual } from '../columns/bytes';

/** The bytes of the character at `at`, which stops at `end` at the latest. */
export function characterWidth(at: usize, end: usize): u32 {
  const first = load<u8>(at);
  if (first < 0xc2 || first > 0xf4) return 1;
  return min<u32>(2 + u32(first >= 0xe0) + u32(first >= 0xf0), u32(end - at));
}

export function codePointAt(at: usize, end: usize): u32 {
  const first: u32 = load<u8>(at);
  const width = characterWidth(at, end);
  if (width == 1) return first < 0x80 ? first : 0xfffd;
  let point = first & (0x7f >> width);
  for (let i: u32 = 1; i < width; i++) point = (point << 6) | (load<u8>(at + i) & 0x3f);
  return point;
}

/** How many of the next 16 bytes come before one that is not ASCII. */
function asciiRun(at: usize): u32 {
  return ctz(i8x16.bitmask(v128.load(at)) | 0x10000);
}

function isAscii(start: usize, length: u32): bool {
  if (length <= 16) return inline.always(asciiRun(start)) >= length;
  const last = start + length - 16;
  // The first 48 bytes take no branch, which lengths that vary would have mispredicted.
  let all = v128.or(v128.or(v128.load(start), v128.load(min(start + 16, last))), v128.load(last));
  for (let at = start + 32; at < last; at += 16) all = v128.or(all, v128.load(at));
  return i8x16.bitmask(all) == 0;
}

export function countCharacters(start: usize, length: u32): u32 {
  return inline.always(isAscii(start, length)) ? length : countMixedCharacters(start, length);
}

function countMixedCharacters(start: usize, length: u32): u32 {
  const end = start + length;
  let count: u32 = 0;
  for (let at = start; at < end;) {
    const run = min(asciiRun(at), u32(end - at));
    count += max<u32>(run, 1);
    at += run > 0 ? run : characterWidth(at, end);
  }
  return count;
}

/** The bytes that the first `count` characters take, or all if there are fewer. */
export function skipCharacters(start: usize, length: u32, count: u32): u32 {
  const end = start + length;
  let at = start;
  while (count > 0 && at < end) {
    const run = min(asciiRun(at), count);
    count -= max<u32>(run, 1);
    at += run > 0 ? run : characterWidth(at, end);
  }
  return min(u32(at - start), length);
}

export function reverseCharacters(target: usize, start: usize, length: u32): void {
  const end = start + length;
  for (let at = start; at < end;) {
    const width = characterWidth(at, end);
    for (let i: u32 = 0; i < width; i++) store<u8>(target + (end - at) - width + i, load<u8>(at + i));
    at += width;
  }
}

function isAmong(at: usize, width: u32, set: usize, setEnd: usize): bool {
  while (set < setEnd) {
    const setWidth = characterWidth(set, setEnd);
    if (setWidth == width && bytesEqual(at, set, width)) return true;
    set += setWidth;
  }
  return false;
}

/** The bytes at the start that are characters of the set. */
export function countLeading(start: usize, length: u32, set: usize, setLength: u32): u32 {
  const end = start + length;
  let at = start;
  while (at < end) {
    const width = characterWidth(at, end);
    if (!isAmong(at, width, set, set + setLength)) break;
    at += width;
  }
  return u32(at - start);
}

/** The bytes of the character that ends at `end`. */
export function lastWidth(start: usize, end: usize): u32 {
  let at = end - 1;
  while (at > start && end - at < 4 && (load<u8>(at) & 0xc0) == 0x80) at--;
  return characterWidth(at, end) == u32(end - at) ? u32(end - at) : 1;
}

/** The bytes at the end that are characters of the set. */
export function countTrailing(start: usize, length: u32, set: usize, setLength: u32): u32 {
  let end = start + length;
  while (end > start) {
    const width = lastWidth(start, end);
    if (!isAmong(end - width, width, set, set + setLength)) break;
    end -= width;
  }
  return u32(start + length - end);
}
