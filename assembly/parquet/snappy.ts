// After its length, a Snappy block is a row of elements. The low two bits of an element's first byte, its tag, give
// its kind:
//
//   0  literal  | length - 1: 6 bits |  the bytes; from 60 on, the length follows in 1 to 4 bytes
//   1  copy     | offset's high 3 bits, length - 4: 3 bits | offset's low byte |
//   2  copy     | length - 1: 6 bits | offset: 2 bytes |
//   3  copy     | length - 1: 6 bits | offset: 4 bytes |
//
// Columns compress to elements of a few bytes each, so the time goes into finding the next tag, not into copying.
import { CODEC_OVERRUN_BYTES } from '../../src/sources/codecs/codec-layout';
import { copyLiteral, copyMatch } from './copies';

// What a copy's tag says, as the table has it: the offset is `(trailer & mask) + base`.
const TAG_LENGTH = 0;
const TAG_MASK = 2;
const TAG_BASE = 4;
/** A base that makes the offset negative, for the tags that one vector cannot serve. */
const NOT_SHORT: i32 = -0x10000;
/** None of these bits is set in the tag of a literal of up to 16 bytes. */
const SHORT_LITERAL_MASK: u32 = 0xc3;

/** A literal of one byte, then 7 bytes from 8 back: a 64-bit integer that differs from the last in its low byte. */
const NEXT_INTEGER: u32 = 0x080d0000;
const NEXT_INTEGER_MASK: u32 = 0xffff00ff;

function fillTagTable(table: usize): void {
  for (let tag: u32 = 0; tag < 256; tag++, table += 8) {
    const kind = tag & 3;
    const length = kind == 1 ? ((tag >> 2) & 7) + 4 : (tag >> 2) + 1;
    store<u16>(table, length, TAG_LENGTH);
    store<u16>(table, kind == 1 ? 0xff : 0xffff, TAG_MASK);
    store<i32>(table, kind == 1 ? (tag >> 5) << 8 : kind == 2 && length <= 16 ? 0 : NOT_SHORT, TAG_BASE);
  }
}

/** Decodes the elements that follow the length. False unless they fill the target exactly. */
export function decompressSnappy(target: usize, targetBytes: u32, source: usize, sourceBytes: u32): bool {
  const start = target;
  const targetEnd = target + targetBytes;
  const sourceEnd = source + sourceBytes;
  fillTagTable(targetEnd + CODEC_OVERRUN_BYTES);

  let tag = u32(load<u8>(source));
  while (source < sourceEnd && target < targetEnd) {
    if ((tag & SHORT_LITERAL_MASK) == 0) {
      if ((load<u32>(source) & NEXT_INTEGER_MASK) == NEXT_INTEGER && target - start >= 8) {
        // Sorted keys and times are long rows of these. Read back from memory, each would wait for the last one's stores.
        const high = load<u64>(target - 8) & ~0xff;
        do {
          store<u64>(target, high | load<u8>(source, 1));
          source += 4;
          target += 8;
        } while ((load<u32>(source) & NEXT_INTEGER_MASK) == NEXT_INTEGER && source < sourceEnd && target < targetEnd);
        tag = load<u8>(source);
        continue;
      }
      const length = (tag >> 2) + 1;
      v128.store(target, v128.load(source, 1));
      target += length;
      source += length + 1;
      if (source >= sourceEnd) break;
      tag = load<u8>(source);
    }

    const entry = targetEnd + (tag << 3);
    const trailer = load<u32>(source, 1);
    let length = u32(load<u16>(entry, CODEC_OVERRUN_BYTES + TAG_LENGTH));
    const mask = u32(load<u16>(entry, CODEC_OVERRUN_BYTES + TAG_MASK));
    let offset = (trailer & mask) + load<u32>(entry, CODEC_OVERRUN_BYTES + TAG_BASE);
    const kind = tag & 3;
    if (offset >= length && offset <= u32(target - start)) {
      v128.store(target, v128.load(target - offset));
      target += length;
      source += kind + 1;
      // The next tag is in the trailer already, which is sooner than another load.
      tag = (trailer >> (kind << 3)) & 0xff;
      continue;
    }

    if (kind == 0) {
      source++;
      if (length > 60) {
        const lengthBytes = length - 60;
        source += lengthBytes;
        length = (trailer & (u32.MAX_VALUE >> (32 - (lengthBytes << 3)))) + 1;
        if (source > sourceEnd || target > targetEnd) return false;
        if (length - 1 >= min(u32(sourceEnd - source), u32(targetEnd - target))) return false;
      }
      inline.always(copyLiteral(target, source, length));
      source += length;
    } else {
      if (kind != 1) offset = kind == 2 ? trailer & 0xffff : trailer;
      if (offset - 1 >= u32(target - start)) return false;
      inline.always(copyMatch(target, offset, length));
      source += kind == 3 ? 5 : kind + 1;
    }
    target += length;
    tag = load<u8>(source);
  }
  return source == sourceEnd && target == targetEnd;
}
