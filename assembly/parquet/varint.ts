/** The address after the varint at `at`. It lies past `end` if the varint is cut off or too long. */
export function skipVarint(at: usize, end: usize): usize {
  for (const last = min(end, at + 10); at < last; at++) {
    if (load<u8>(at) < 0x80) return at + 1;
  }
  return end + 1;
}

/** The varint from `at` up to `after`. */
export function readVarint(at: usize, after: usize): u64 {
  let value: u64 = 0;
  while (after > at) value = (value << 7) | u64(load<u8>(--after) & 0x7f);
  return value;
}

/** Returns the address after it. */
export function writeVarint(at: usize, value: u64): usize {
  for (; value >= 0x80; value >>= 7) store<u8>(at++, value | 0x80);
  store<u8>(at, value);
  return at + 1;
}
