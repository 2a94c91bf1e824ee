// What JavaScript, which counts in UTF-16, says of UTF-8 text.

/** A character of four bytes takes two units. */
export function countUtf16Units(start: usize, length: u32): u32 {
  let units: u32 = 0;
  for (let i: u32 = 0; i < length; i++) {
    const byte = load<u8>(start + i);
    units += u32((byte & 0xc0) != 0x80) + u32(byte >= 0xf0);
  }
  return units;
}

/** The order of the bytes, except that surrogates come before U+E000 to U+FFFF, whose first byte is 0xEE or 0xEF. */
export function compareUtf16(left: usize, leftLength: i32, right: usize, rightLength: i32): i32 {
  for (let i = 0; i < min(leftLength, rightLength); i++) {
    const a: i32 = load<u8>(left + i);
    const b: i32 = load<u8>(right + i);
    if (a != b) return (a >> 1 == 0x77 ? a + 0x10 : a) - (b >> 1 == 0x77 ? b + 0x10 : b);
  }
  return leftLength - rightLength;
}
