// The two moves of an LZ77 decoder. Both may write up to 63 bytes past the end.

/** `memory.copy` goes byte by byte on shared memory when the two sides are aligned differently. */
export function copyLiteral(target: usize, source: usize, length: u32): void {
  for (const end = target + length; target < end; target += 64, source += 64) {
    v128.store(target, v128.load(source));
    v128.store(target, v128.load(source, 16), 16);
    v128.store(target, v128.load(source, 32), 32);
    v128.store(target, v128.load(source, 48), 48);
  }
}

/** Repeats what was written `offset` bytes ago, which is at least 1 and may be less than `length`. */
export function copyMatch(target: usize, offset: u32, length: u32): void {
  const end = target + length;
  if (offset >= 16) {
    for (; target < end; target += 16) v128.store(target, v128.load(target - offset));
    return;
  }
  // Each lane's number modulo the offset, by a binary long division: a subtraction that wraps loses the `min`.
  let lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  lanes = i8x16.min_u(lanes, i8x16.sub(lanes, i8x16.splat(i8(offset << 3))));
  lanes = i8x16.min_u(lanes, i8x16.sub(lanes, i8x16.splat(i8(offset << 2))));
  lanes = i8x16.min_u(lanes, i8x16.sub(lanes, i8x16.splat(i8(offset << 1))));
  lanes = i8x16.min_u(lanes, i8x16.sub(lanes, i8x16.splat(i8(offset))));
  const pattern = i8x16.swizzle(v128.load(target - offset), lanes);
  const wholePeriods = 15 - u32(i8x16.extract_lane_u(lanes, 15));
  for (; target < end; target += wholePeriods) v128.store(target, pattern);
}
