// After its length, a Snappy block is a row of elements. The low two bits of an element's first byte give its kind:
//
//   0  literal  | length - 1: 6 bits |  the bytes; from 60 on, the length follows in 1 to 4 bytes
//   1  copy     | offset's high 3 bits, length - 4: 3 bits | offset's low byte |
//   2  copy     | length - 1: 6 bits | offset: 2 bytes |
//   3  copy     | length - 1: 6 bits | offset: 4 bytes |
import { copyLiteral, copyMatch } from './copies';

/** Decodes the elements that follow the length. False unless they fill the target exactly. */
export function decompressSnappy(target: usize, targetBytes: u32, source: usize, sourceBytes: u32): bool {
  const start = target;
  const targetEnd = target + targetBytes;
  const sourceEnd = source + sourceBytes;
  while (source < sourceEnd && target < targetEnd) {
    const tag = u32(load<u8>(source));
    const kind = tag & 3;
    const upper = tag >> 2;
    const trailer = load<u32>(source, 1);
    let length = select<u32>((upper & 7) + 4, upper + 1, kind == 1);
    let offset = select<u32>(((tag >> 5) << 8) | (trailer & 0xff), trailer & 0xffff, kind == 1);
    if (kind == 0) {
      source++;
      if (length <= 16) v128.store(target, v128.load(source));
      else {
        if (upper >= 60) {
          source += upper - 59;
          length = (trailer & (u32.MAX_VALUE >> ((63 - upper) << 3))) + 1;
          if (source > sourceEnd || length - 1 >= min(u32(sourceEnd - source), u32(targetEnd - target))) return false;
        }
        copyLiteral(target, source, length);
      }
      source += length;
    } else {
      source += kind + 1;
      if (kind == 3) {
        offset = trailer;
        source++;
      }
      if (offset - 1 >= u32(target - start)) return false;
      if (length <= 16 && offset >= length) v128.store(target, v128.load(target - offset));
      else copyMatch(target, offset, length);
    }
    target += length;
  }
  return source == sourceEnd && target == targetEnd;
}
