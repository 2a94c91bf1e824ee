export function fillBytes(target: usize, byte: u8, length: usize): void {
  memory.fill(target, byte, length);
}

export function copyBytes(target: usize, source: usize, length: usize): void {
  memory.copy(target, source, length);
}

/** For short runs, where `memory.copy` is slow. It reads and writes up to 15 bytes past the end. */
export function copyShort(target: usize, source: usize, length: usize): void {
  for (let i: usize = 0; i < length; i += 16) v128.store(target + i, v128.load(source + i));
}

export function bytesEqual(left: usize, right: usize, length: usize): bool {
  let i: usize = 0;
  for (; i + 16 <= length; i += 16) {
    if (v128.any_true(v128.xor(v128.load(left + i), v128.load(right + i)))) return false;
  }
  const differing = i8x16.bitmask(i8x16.ne(v128.load(left + i), v128.load(right + i)));
  return (differing & ((1 << i32(length - i)) - 1)) == 0;
}

/** Negative, zero or positive, by unsigned bytes. For UTF-8 that is the order of code points. */
export function compareBytes(left: usize, leftLength: u32, right: usize, rightLength: u32): i32 {
  const common = min(leftLength, rightLength);
  for (let i: u32 = 0; i < common; i += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(left + i), v128.load(right + i)));
    if (differing == 0) continue;
    const at = i + ctz(differing);
    if (at < common) return i32(load<u8>(left + at)) - i32(load<u8>(right + at));
    break;
  }
  return i32(leftLength) - i32(rightLength);
}

/** The first of either byte from `at` on, or `end`. */
export function findEither(at: usize, end: usize, one: u8, other: u8): usize {
  for (; at < end; at += 16) {
    const bytes = v128.load(at);
    const found = i8x16.bitmask(v128.or(i8x16.eq(bytes, i8x16.splat(one)), i8x16.eq(bytes, i8x16.splat(other))));
    if (found != 0) return min(end, at + ctz(found));
  }
  return end;
}
