// An LZO1X block is a row of instructions. Each copy ends in two bits that count up to 3 literal bytes after it.
//
//   0000LLLL  after no literal    a literal of 3 + L bytes
//   0000DDSS  after 1 to 3        | H: 8 |  copies 2 bytes from 1 + D + 4 H back
//   0000DDSS  after more          | H: 8 |  copies 3 bytes from 2049 + D + 4 H back
//   0001HLLL  | D: 14, S: 2 |     copies 2 + L bytes from 16384 (1 + H) + D back; with H and D both 0, the end
//   001LLLLL  | D: 14, S: 2 |     copies 2 + L bytes from 1 + D back
//   LLLDDDSS  | H: 8 |            copies 1 + L bytes from 1 + D + 8 H back
//
// An L of 0 stands for its largest value, plus 255 for each zero byte that follows, plus the byte after those.
import { copyLiteral, copyMatch } from '../parquet/copies';

const FAR: u32 = 16384;
/** A first byte above this is the length of a literal, plus this. */
const FIRST_LITERAL: u32 = 17;

/** Returns how many bytes it wrote, or -1 if the block is corrupt or holds more than `capacity`. */
export function decompressLzo(target: usize, capacity: u32, source: usize, sourceBytes: u32): i32 {
  const end = source + sourceBytes;
  let written: u32 = 0;
  let literal: u32 = load<u8>(source) > FIRST_LITERAL ? u32(load<u8>(source++)) - FIRST_LITERAL : 0;
  while (source < end) {
    if (literal >= u32(end - source) || literal > capacity - written) return -1;
    copyLiteral(target + written, source, literal);
    source += literal;
    written += literal;

    const token = u32(load<u8>(source++));
    const isLiteral = token < 16 && literal == 0;
    let length: u32;
    let offset: u32;
    if (isLiteral || (token >= 16 && token < 64)) {
      const mask: u32 = isLiteral ? 15 : token < 32 ? 7 : 31;
      length = token & mask;
      if (length == 0) {
        for (; source < end && load<u8>(source) == 0 && length <= capacity; source++) length += 255;
        length += mask + load<u8>(source++);
      }
      if (isLiteral) {
        literal = length + 3;
        continue;
      }
      const trailer = u32(load<u16>(source));
      source += 2;
      length += 2;
      offset = (trailer >> 2) + (token < 32 ? FAR + ((token & 8) << 11) : 1);
      if (token < 32 && offset == FAR) return source == end ? written : -1;
      literal = trailer & 3;
    } else {
      const high = u32(load<u8>(source++));
      length = token >= 64 ? (token >> 5) + 1 : literal > 3 ? 3 : 2;
      offset =
        token >= 64 ? 1 + ((token >> 2) & 7) + (high << 3) : (literal > 3 ? 2049 : 1) + (token >> 2) + (high << 2);
      literal = token & 3;
    }
    if (offset > written || length > capacity - written) return -1;
    copyMatch(target + written, offset, length);
    written += length;
  }
  return -1;
}
