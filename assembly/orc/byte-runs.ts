// Bytes, and booleans at eight to a byte with the first in the highest bit, are stored in runs of two kinds:
//
//   | 0 to 127: length - 3 | the byte |          | -1 to -128: minus the length | the bytes |
import { CURSOR_END, CURSOR_NEXT } from '../../src/sources/orc/runs-layout';
import { copyShort } from '../columns/bytes';

export const MIN_REPEAT: u32 = 3;
const MAX_REPEAT: u32 = 130;
const MAX_LITERALS: u32 = 128;
/** A product with this has a copy of a byte's highest bit atop its lowest byte, and so on to the lowest bit. */
const BIT_SPREADER: u64 = 0x8040201008040201;

function flagsOf(byte: u8): u64 {
  return ((u64(byte) * BIT_SPREADER) >> 7) & 0x0101010101010101;
}

/** Decodes whole runs until it has `wanted` values or the bytes end, and returns how many. Bits become flags. */
export function decodeByteRuns(cursor: usize, target: usize, wanted: u32, areBits: bool): i32 {
  const end: usize = load<u32>(cursor, CURSOR_END);
  let next: usize = load<u32>(cursor, CURSOR_NEXT);
  let count: u32 = 0;
  while (count < wanted) {
    const header = i32(load<i8>(next));
    const isRepeat = header >= 0;
    const length = isRepeat ? u32(header) + MIN_REPEAT : u32(-header);
    const after = next + 1 + (isRepeat ? 1 : length);
    if (after > end) break;
    const at = target + count;
    const values = areBits ? length << 3 : length;
    if (isRepeat) {
      const pattern = areBits ? i64x2.splat(flagsOf(load<u8>(next, 1))) : v128.load8_splat(next, 1);
      for (let i: u32 = 0; i < values; i += 16) v128.store(at + i, pattern);
    } else if (areBits) {
      for (let i: u32 = 0; i < length; i++) store<u64>(at + (i << 3), flagsOf(load<u8>(next + i, 1)));
    } else {
      copyShort(at, next + 1, length);
    }
    count += values;
    next = after;
  }
  store<u32>(cursor, next, CURSOR_NEXT);
  return count;
}

function startsRepeat(at: usize, end: usize): bool {
  return at + MIN_REPEAT <= end && load<u16>(at) == load<u16>(at, 1);
}

/** Returns how many bytes the runs took. */
export function encodeByteRuns(target: usize, values: usize, count: u32): u32 {
  const end = values + count;
  let at = target;
  while (values < end) {
    let length: u32 = 1;
    if (startsRepeat(values, end)) {
      while (length < MAX_REPEAT && values + length < end && load<u8>(values + length) == load<u8>(values)) length++;
      store<u8>(at, length - MIN_REPEAT);
      store<u8>(at, load<u8>(values), 1);
      at += 2;
    } else {
      while (length < MAX_LITERALS && values + length < end && !startsRepeat(values + length, end)) length++;
      store<u8>(at, -length);
      copyShort(at + 1, values, length);
      at += 1 + length;
    }
    values += length;
  }
  return u32(at - target);
}

/** Packs flags into bits where they lie, and returns how many bytes those fill. */
export function packFlagsInPlace(flags: usize, count: u32): u32 {
  store<u64>(flags + count, 0);
  const bytes = (count + 7) >> 3;
  for (let i: u32 = 0; i < bytes; i++) store<u8>(flags + i, (load<u64>(flags + (i << 3)) * BIT_SPREADER) >> 56);
  return bytes;
}
