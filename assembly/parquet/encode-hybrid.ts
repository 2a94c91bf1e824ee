// Writes the runs that `hybrid.ts` describes.
import { writeVarint } from './varint';

/** A shorter run of one value saves less than it costs to end the packed run before it. */
const MIN_REPEATS: u32 = 16;

/** How many values from `at` on equal the first. */
function countRepeats<T>(at: usize, end: usize): u32 {
  let next = at;
  for (; next < end; next += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(next), v128.load(next, sizeof<T>())));
    if (differing == 0) continue;
    next += ctz(differing) + sizeof<T>();
    break;
  }
  return u32(min(next, end) - at) / sizeof<T>();
}

/** Two values at a time, which with 7 bits left over fit into 64. */
function packGroups<T>(target: usize, at: usize, end: usize, width: u32): usize {
  let pending: u64 = 0;
  let bits: u32 = 0;
  for (; at < end; at += 2 * sizeof<T>()) {
    pending |= (u64(load<T>(at)) | (u64(load<T>(at, sizeof<T>())) << width)) << bits;
    bits += width << 1;
    store<u64>(target, pending);
    target += bits >> 3;
    pending >>= bits & ~7;
    bits &= 7;
  }
  return target;
}

function encodeAs<T>(target: usize, at: usize, count: u32, width: u32): usize {
  const groupBytes = 8 * sizeof<T>();
  const end = at + count * sizeof<T>();
  memory.fill(end, 0, groupBytes);
  while (at < end) {
    const packed = at;
    let repeats: u32 = 0;
    while (at < end && (repeats = inline.always(countRepeats<T>(at, end))) < MIN_REPEATS) at += groupBytes;
    if (at > packed) {
      target = writeVarint(target, u32(((at - packed) / groupBytes) << 1) | 1);
      target = packGroups<T>(target, packed, at, width);
    }
    if (at >= end) break;
    target = writeVarint(target, repeats << 1);
    store<u32>(target, load<T>(at));
    target += (width + 7) >> 3;
    at += repeats * sizeof<T>();
  }
  return target;
}

/** Encodes values of 1 or 4 bytes in up to 28 bits each, and returns the size. It zeroes the 8 values after the last. */
export function encodeHybrid(target: usize, values: usize, valueBytes: u32, count: u32, width: u32): u32 {
  const end =
    valueBytes == 1 ? encodeAs<u8>(target, values, count, width) : encodeAs<u32>(target, values, count, width);
  return u32(end - target);
}

/** From a byte a flag to a bit, lowest first. The last byte is padded with zeros. */
export function packFlags(target: usize, flags: usize, count: u32): void {
  for (let i: u32 = 0; i < count; i += 16, target += 2) {
    const bits = i8x16.bitmask(i8x16.ne(v128.load(flags + i), i8x16.splat(0)));
    store<u16>(target, bits & ((1 << min<u32>(count - i, 16)) - 1));
  }
}
