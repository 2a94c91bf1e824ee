// Avro writes every integer as a zigzag varint.

export const MAX_LONG_BYTES: u32 = 10;

/** More than `MAX_LONG_BYTES` if it does not end there. */
export function longBytes(at: usize): u32 {
  const stops = ~load<u64>(at) & 0x8080808080808080;
  if (stops != 0) return (u32(ctz(stops)) >> 3) + 1;
  return load<u8>(at, 8) < 0x80 ? 9 : load<u8>(at, 9) < 0x80 ? 10 : 11;
}

export function readLong(at: usize, bytes: u32): i64 {
  let bits = load<u64>(at) & (u64(0x7f7f7f7f7f7f7f7f) >> u64(64 - 8 * min<u32>(bytes, 8)));
  // Closes the gaps between the groups of seven bits, then between pairs of them, then between the halves.
  bits = (bits & 0x007f007f007f007f) | ((bits & 0x7f007f007f007f00) >> 1);
  bits = (bits & 0x00003fff00003fff) | ((bits & 0x3fff00003fff0000) >> 2);
  bits = (bits & 0x000000000fffffff) | ((bits & 0x0fffffff00000000) >> 4);
  if (bytes > 8) bits |= (u64(load<u8>(at, 8) & 0x7f) << 56) | (bytes > 9 ? u64(load<u8>(at, 9)) << 63 : 0);
  return i64(bits >> 1) ^ -i64(bits & 1);
}

/** Returns the address after it. */
export function writeLong(at: usize, value: i64): usize {
  let bits = u64((value << 1) ^ (value >> 63));
  for (; bits >= 0x80; bits >>= 7) store<u8>(at++, bits | 0x80);
  store<u8>(at, bits);
  return at + 1;
}
