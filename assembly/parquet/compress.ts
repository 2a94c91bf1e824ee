// Encoders of the blocks that `snappy.ts` and `lz4.ts` describe. Each returns how many bytes it wrote, and needs a
// zeroed table.
import { copyLiteral } from './copies';
import { findMatch, measureMatch, MIN_MATCH, TAIL_BYTES } from './matches';
import { writeVarint } from './varint';

/** An LZ4 block must end in so many bytes of literal. */
const LZ4_LAST_LITERAL: u32 = 5;

function putLiteral(target: usize, source: usize, length: u32): usize {
  if (length <= 16) v128.store(target, v128.load(source));
  else copyLiteral(target, source, length);
  return target + length;
}

function putSnappyLiteral(target: usize, source: usize, length: u32): usize {
  if (length <= 60) {
    store<u8>(target++, (length - 1) << 2);
  } else {
    const lengthBytes = (39 - clz(length - 1)) >> 3;
    store<u8>(target, (59 + lengthBytes) << 2);
    store<u32>(target, length - 1, 1);
    target += 1 + lengthBytes;
  }
  return inline.always(putLiteral(target, source, length));
}

function putSnappyCopy(target: usize, offset: u32, length: u32): usize {
  for (; length > 64; length -= 60, target += 3) store<u32>(target, (offset << 8) | (59 << 2) | 2);
  const isShort = u32(length < 12) & u32(offset < 2048);
  const short = ((offset & 0xff) << 8) | ((offset >> 8) << 5) | ((length - 4) << 2) | 1;
  store<u32>(target, select<u32>(short, (offset << 8) | ((length - 1) << 2) | 2, isShort));
  return target + 3 - isShort;
}

export function compressSnappy(target: usize, source: usize, bytes: u32, table: usize): u32 {
  const end = source + bytes;
  let next = writeVarint(target, bytes);
  let literal = source;
  while (true) {
    const match = inline.always(findMatch(table, source, literal, end - TAIL_BYTES));
    if (match == 0) break;
    const at = usize(match);
    const offset = u32(match >> 32);
    const length = inline.always(measureMatch(at, offset, end));
    if (at > literal) next = inline.always(putSnappyLiteral(next, literal, u32(at - literal)));
    next = inline.always(putSnappyCopy(next, offset, length));
    literal = at + length;
  }
  if (literal < end) next = putSnappyLiteral(next, literal, u32(end - literal));
  return u32(next - target);
}

/** What a length has beyond the 15 that fit into the token. */
function putLz4Length(target: usize, length: u32): usize {
  if (length < 15) return target;
  for (length -= 15; length >= 255; length -= 255) store<u8>(target++, 255);
  store<u8>(target, length);
  return target + 1;
}

function putLz4Literal(target: usize, source: usize, length: u32, matchCode: u32): usize {
  store<u8>(target, (min<u32>(length, 15) << 4) | min<u32>(matchCode, 15));
  return inline.always(putLiteral(inline.always(putLz4Length(target + 1, length)), source, length));
}

export function compressLz4(target: usize, source: usize, bytes: u32, table: usize): u32 {
  const end = source + bytes;
  let next = target;
  let literal = source;
  while (true) {
    const match = inline.always(findMatch(table, source, literal, end - TAIL_BYTES));
    if (match == 0) break;
    const at = usize(match);
    const offset = u32(match >> 32);
    const length = inline.always(measureMatch(at, offset, end - LZ4_LAST_LITERAL));
    next = inline.always(putLz4Literal(next, literal, u32(at - literal), length - MIN_MATCH));
    store<u16>(next, offset);
    next = inline.always(putLz4Length(next + 2, length - MIN_MATCH));
    literal = at + length;
  }
  return u32(putLz4Literal(next, literal, u32(end - literal), 0) - target);
}
