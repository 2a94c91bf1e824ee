// An LZ4 block is a row of sequences. The last one ends after its literal.
//
//   | literal length: 4 bits, match length - 4: 4 bits | more length | literal | offset: 2 bytes | more length |
import { copyLiteral, copyMatch } from './copies';

/** Returns how many bytes it wrote, or -1 if the block is corrupt or holds more than `capacity`. */
export function decompressLz4(target: usize, capacity: u32, source: usize, sourceBytes: u32): i32 {
  return continueLz4(target, capacity, source, sourceBytes, 0);
}

/** The same for a block that follows `written` bytes of the target, which it may repeat and which the result includes. */
export function continueLz4(target: usize, capacity: u32, source: usize, sourceBytes: u32, written: u32): i32 {
  const sourceEnd = source + sourceBytes;
  while (source < sourceEnd) {
    const token = u32(load<u8>(source++));
    let literal = token >> 4;
    for (let more = literal == 15; more && source < sourceEnd && literal <= capacity; source++) {
      literal += load<u8>(source);
      more = load<u8>(source) == 255;
    }
    if (literal > u32(sourceEnd - source) || literal > capacity - written) return -1;
    if (literal <= 16) v128.store(target + written, v128.load(source));
    else copyLiteral(target + written, source, literal);
    source += literal;
    written += literal;
    if (source == sourceEnd) return written;

    const offset = u32(load<u16>(source));
    source += 2;
    let match = (token & 15) + 4;
    for (let more = match == 19; more && source < sourceEnd && match <= capacity; source++) {
      match += load<u8>(source);
      more = load<u8>(source) == 255;
    }
    if (offset - 1 >= written || match > capacity - written) return -1;
    inline.always(copyMatch(target + written, offset, match));
    written += match;
  }
  return -1;
}
