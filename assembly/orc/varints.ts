import { CORRUPT_RUN, CURSOR_END, CURSOR_NEXT } from '../../src/sources/orc/runs-layout';
import { writeVarint } from '../parquet/varint';

/** 128 bits take this many bytes at 7 a byte. */
const MAX_WIDE_BYTES: u32 = 19;

export function zigzag(value: i64): u64 {
  return (value << 1) ^ (value >> 63);
}

export function unzigzag(value: u64): i64 {
  return (value >> 1) ^ -(value & 1);
}

/** Decodes the digits of decimals, which are zigzag varints of any length, to 16 bytes each. Returns how many. */
export function decodeWideVarints(cursor: usize, target: usize, wanted: u32): i32 {
  const end: usize = load<u32>(cursor, CURSOR_END);
  let next: usize = load<u32>(cursor, CURSOR_NEXT);
  let count: u32 = 0;
  for (; count < wanted; count++, target += 16) {
    let low = load<u64>(next);
    let high: u64 = 0;
    let length = (u32(ctz(~low & 0x8080808080808080)) >> 3) + 1;
    if (length <= 8) {
      // Closes the gaps between the groups of 7 bits, in pairs, then fours, then all eight.
      low &= u64.MAX_VALUE >> (64 - (length << 3));
      low = (low & 0x007f007f007f007f) | ((low & 0x7f007f007f007f00) >> 1);
      low = (low & 0x00003fff00003fff) | ((low & 0x3fff00003fff0000) >> 2);
      low = (low & 0x000000000fffffff) | ((low & 0x0fffffff00000000) >> 4);
    } else {
      while (length <= MAX_WIDE_BYTES && load<u8>(next + length - 1) >= 0x80) length++;
      if (next + length > end) break;
      if (length > MAX_WIDE_BYTES || (length == MAX_WIDE_BYTES && load<u8>(next + length - 1) > 3)) return CORRUPT_RUN;
      low = 0;
      for (let i = length; i > 0; i--) {
        high = (high << 7) | (low >> 57);
        low = (low << 7) | u64(load<u8>(next + i - 1) & 0x7f);
      }
    }
    if (next + length > end) break;
    next += length;
    const sign = -(low & 1);
    store<u64>(target, ((low >> 1) | (high << 63)) ^ sign);
    store<u64>(target, (high >> 1) ^ sign, 8);
  }
  store<u32>(cursor, next, CURSOR_NEXT);
  return count;
}

/** Encodes integers of `width` bytes, 8 or 16. Returns how many bytes they took. */
export function encodeWideVarints(target: usize, values: usize, count: u32, width: u32): u32 {
  let at = target;
  for (const end = values + count * width; values < end; values += width) {
    const first = load<i64>(values);
    const second = width == 16 ? load<i64>(values, 8) : first >> 63;
    let low = u64((first << 1) ^ (second >> 63));
    let high = u64(((second << 1) | (first >>> 63)) ^ (second >> 63));
    for (; high != 0; high >>= 7) {
      store<u8>(at++, low | 0x80);
      low = (low >> 7) | (high << 57);
    }
    at = inline.always(writeVarint(at, low));
  }
  return u32(at - target);
}
