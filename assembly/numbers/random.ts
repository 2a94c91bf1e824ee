// Spark's XORShift generator. Its state is 8 bytes.

const ARRAY_SEED: u32 = 0x3c074a61;

function mix(hash: u32, word: u32): u32 {
  return rotl<u32>(hash ^ (rotl<u32>(word * 0xcc9e2d51, 15) * 0x1b873593), 13) * 5 + 0xe6546b64;
}

/** Murmur3 of the value's 8 bytes. */
function hashLong(value: u64, seed: u32): u32 {
  let hash = mix(mix(seed, u32(value)), u32(value >> 32)) ^ 8;
  hash = (hash ^ (hash >> 16)) * 0x85ebca6b;
  hash = (hash ^ (hash >> 13)) * 0xc2b2ae35;
  return hash ^ (hash >> 16);
}

export function seedRandom(state: usize, seed: i64): void {
  const bigEndian = bswap<u64>(seed);
  const low = hashLong(bigEndian, ARRAY_SEED);
  store<u64>(state, (u64(hashLong(bigEndian, low)) << 32) | low);
}

function nextBits(state: usize, bits: u64): u64 {
  let next = load<u64>(state);
  next ^= next << 21;
  next ^= next >> 35;
  next ^= next << 4;
  store<u64>(state, next);
  return next & ((u64(1) << bits) - 1);
}

/** From 0 up to 1. */
export function nextRandom(state: usize): f64 {
  const high = nextBits(state, 26);
  return f64((high << 27) + nextBits(state, 27)) / f64(u64(1) << 53);
}

export function nextRandomInteger(state: usize): i32 {
  return i32(nextBits(state, 32));
}
