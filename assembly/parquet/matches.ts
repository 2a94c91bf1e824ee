// How an LZ77 encoder finds repeats. The table holds the low 16 bits of positions, so a match reaches 64 KiB back.
import { MATCH_TABLE_BITS } from '../../src/sources/codecs/codec-layout';

export const MIN_MATCH: u32 = 4;
/** No match starts this near the end. LZ4 asks for 12, and a search may then load whole words. */
export const TAIL_BYTES: u32 = 16;
/** After every 32 misses the search takes longer strides, so data without repeats passes quickly. */
const MISSES_PER_STRIDE_BITS: u32 = 5;

/** The address of the first match from `at` on in the low half, and its offset in the high. 0 if none starts before `last`. */
export function findMatch(table: usize, start: usize, at: usize, last: usize): u64 {
  for (let misses: u32 = 1 << MISSES_PER_STRIDE_BITS; at < last; at += misses++ >> MISSES_PER_STRIDE_BITS) {
    const word = load<u32>(at);
    const entry = table + (((word * 0x1e35a7bd) >> (32 - MATCH_TABLE_BITS)) << 1);
    const position = u32(at - start);
    const offset = (position - load<u16>(entry)) & 0xffff;
    store<u16>(entry, position);
    if (load<u32>(at - offset) == word && offset != 0) return (u64(offset) << 32) | u64(at);
  }
  return 0;
}

/** How long the match at `at` is, if it must stop at `end`. */
export function measureMatch(at: usize, offset: u32, end: usize): u32 {
  let next = at + MIN_MATCH;
  do {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(next), v128.load(next - offset)));
    if (differing) return u32(min<usize>(next + ctz(differing), end) - at);
    next += 16;
  } while (next < end);
  return u32(end - at);
}
