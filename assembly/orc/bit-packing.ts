// Version 2 of the integer runs packs values from the highest bit down, in one of 32 widths that a 5-bit code names.

export function widthOfCode(code: u32): u32 {
  return code < 24 ? code + 1 : code < 28 ? 26 + ((code - 24) << 1) : 40 + ((code - 28) << 3);
}

/** The code of the narrowest width that holds so many bits. */
export function codeOfWidth(bits: u32): u32 {
  return bits <= 24 ? max<u32>(bits, 1) - 1 : bits <= 32 ? 24 + ((bits - 25) >> 1) : 28 + ((bits - 33) >> 3);
}

export function packedBytes(count: u32, width: u32): u32 {
  return (count * width + 7) >> 3;
}

/** Two big-endian words, as a vector. */
function loadWords(first: usize, second: usize): v128 {
  const words = v128.load64_lane(second, v128.load64_zero(first), 1);
  return i8x16.shuffle(words, words, 7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8);
}

/** Any width above 32 is whole bytes, so one word always holds a value. */
export function unpackOne(source: usize, index: u32, width: u32): u64 {
  const bit = index * width;
  return (bswap(load<u64>(source + (bit >> 3))) << (bit & 7)) >> (64 - width);
}

/** Writes up to 3 values more than `count`. */
export function unpack(target: usize, source: usize, count: u32, width: u32): void {
  // If the width is even, every fourth value starts a byte.
  if (width & 1) {
    for (let i: u32 = 0; i < count; i++) store<u64>(target + (i << 3), inline.always(unpackOne(source, i, width)));
    return;
  }
  const half = width >> 1;
  const drop = 64 - width;
  const secondAt = width >> 3;
  const thirdAt = width >> 2;
  const fourthAt = (3 * width) >> 3;
  for (const end = target + (count << 3); target < end; target += 32, source += half) {
    const early = loadWords(source, source + secondAt);
    const late = loadWords(source + thirdAt, source + fourthAt);
    store<u64>(target, u64(i64x2.extract_lane(early, 0)) >> drop);
    store<u64>(target, u64(i64x2.extract_lane(early, 1) << (width & 7)) >> drop, 8);
    store<u64>(target, u64(i64x2.extract_lane(late, 0) << ((2 * width) & 7)) >> drop, 16);
    store<u64>(target, u64(i64x2.extract_lane(late, 1) << ((3 * width) & 7)) >> drop, 24);
  }
}

/** Returns where the packed values end. It writes up to 8 bytes past that. */
export function pack(target: usize, values: usize, count: u32, width: u32): usize {
  let waiting: u64 = 0;
  let bits: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    waiting = (waiting << width) | load<u64>(values + (i << 3));
    bits += width;
    store<u64>(target, bswap(waiting << (64 - bits)));
    target += bits >> 3;
    bits &= 7;
    if (bits == 0) waiting = 0;
  }
  return target + usize(bits > 0);
}
