// Spark's XORShift generator. Its state is 8 bytes.
import { hashLong } from '../files/murmur';

const ARRAY_SEED: u32 = 0x3c074a61;

export function seedRandom(state: usize, seed: i64): void {
  const bigEndian = bswap<u64>(seed);
  const low = hashLong<u32>(bigEndian, ARRAY_SEED);
  store<u64>(state, (u64(hashLong<u32>(bigEndian, low)) << 32) | low);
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
