// Spark's hashes of rows: each value's hash is the seed of the next, and a null leaves the seed as it is.
// A `Hash` of 32 bits is Murmur3, and one of 64 is XXH64.
import * as layout from '../../src/functions/general/hash-layout';
import { viewAt, viewLength, viewStart } from '../columns/views';
import { xxHashBytes, xxHashInt, xxHashLong } from './xxhash';

const SEED: u32 = 42;

function mix(hash: u32, word: u32): u32 {
  return rotl<u32>(hash ^ (rotl<u32>(word * 0xcc9e2d51, 15) * 0x1b873593), 13) * 5 + 0xe6546b64;
}

function finish(hash: u32, length: u32): u32 {
  hash ^= length;
  hash = (hash ^ (hash >> 16)) * 0x85ebca6b;
  hash = (hash ^ (hash >> 13)) * 0xc2b2ae35;
  return hash ^ (hash >> 16);
}

/** Load the value as a `u32`: the optimizer wrongly keeps the sign of an `i32` that is loaded and then widened without it. */
function hashInt<Hash>(value: i32, seed: Hash): Hash {
  if (sizeof<Hash>() == 8) return xxHashInt(value, u64(seed)) as Hash;
  return finish(mix(u32(seed), value), 4) as Hash;
}

export function hashLong<Hash>(value: i64, seed: Hash): Hash {
  if (sizeof<Hash>() == 8) return xxHashLong(value, u64(seed)) as Hash;
  return finish(mix(mix(u32(seed), u32(value)), u32(value >> 32)), 8) as Hash;
}

/** Unlike the published one, this Murmur3 takes each of the last bytes as a word of its own, with its sign. */
function hashBytes<Hash>(start: usize, length: u32, seed: Hash): Hash {
  if (sizeof<Hash>() == 8) return xxHashBytes(start, length, u64(seed)) as Hash;
  let hash = u32(seed);
  let i: u32 = 0;
  for (; i + 4 <= length; i += 4) hash = mix(hash, load<u32>(start + i));
  for (; i < length; i++) hash = mix(hash, i32(load<i8>(start + i)));
  return finish(hash, length) as Hash;
}

/** As the fewest big-endian bytes that keep its sign. */
function hashWideDecimal<Hash>(value: usize, seed: Hash, spare: usize): Hash {
  store<u64>(spare, bswap<u64>(load<u64>(value, 8)));
  store<u64>(spare, bswap<u64>(load<u64>(value)), 8);
  let skipped: u32 = 0;
  while (skipped < 15 && i32(load<i8>(spare + skipped)) == i32(load<i8>(spare + skipped, 1)) >> 7) skipped++;
  return hashBytes(spare + skipped, 16 - skipped, seed);
}

function hashFields<Hash>(columns: usize, count: u32, row: u32, hash: Hash, spare: usize): Hash {
  for (let i: u32 = 0; i < count; i++) hash = hashValue(columns + i * layout.HASHED_BYTES, row, hash, spare);
  return hash;
}

function hashValue<Hash>(column: usize, row: u32, seed: Hash, spare: usize): Hash {
  const validity = load<u32>(column, layout.HASHED_VALIDITY);
  if (validity != 0 && load<u8>(validity + row) == 0) return seed;
  const values = usize(load<u32>(column, layout.HASHED_VALUES));
  const children = usize(load<u32>(column, layout.HASHED_CHILDREN));
  switch (load<i32>(column)) {
    case layout.HASH_I8:
      return hashInt(load<i8>(values + row), seed);
    case layout.HASH_I16:
      return hashInt(load<i16>(values + row * 2), seed);
    case layout.HASH_I32:
      return hashInt(load<u32>(values + row * 4), seed);
    case layout.HASH_I64:
      return hashLong(load<i64>(values + row * 8), seed);
    case layout.HASH_F32: {
      const value = load<f32>(values + row * 4);
      return hashInt(value == 0 ? 0 : isNaN(value) ? 0x7fc00000 : reinterpret<i32>(value), seed);
    }
    case layout.HASH_F64: {
      const value = load<f64>(values + row * 8);
      return hashLong(value == 0 ? 0 : isNaN(value) ? 0x7ff8000000000000 : reinterpret<i64>(value), seed);
    }
    case layout.HASH_WIDE_DECIMAL:
      return hashWideDecimal(values + row * 16, seed, spare);
    case layout.HASH_CALENDAR_INTERVAL: {
      const interval = values + row * 16;
      return hashInt(load<u32>(interval), hashInt(load<u32>(interval, 4), hashLong(load<i64>(interval, 8), seed)));
    }
    case layout.HASH_VIEW:
      return hashBytes(viewStart(viewAt(values, row)), viewLength(viewAt(values, row)), seed);
    case layout.HASH_LIST: {
      const first = load<u32>(values + row * 8);
      const end = first + load<u32>(values + row * 8, 4);
      for (let element = first; element < end; element++) seed = hashValue(children, element, seed, spare);
      return seed;
    }
    default:
      return hashFields(children, load<u32>(column, layout.HASHED_CHILD_COUNT), row, seed, spare);
  }
}

/** With `buckets` above 0, each row's bucket in place of its hash. `spare` has 16 bytes to work in. */
export function murmurHashRows(target: usize, columns: usize, count: u32, rows: u32, buckets: i32, spare: usize): void {
  for (let row: u32 = 0; row < rows; row++) {
    const hash = i32(hashFields<u32>(columns, count, row, SEED, spare));
    store<i32>(target + row * 4, buckets > 0 ? ((hash % buckets) + buckets) % buckets : hash);
  }
}

export function xxHashRows(target: usize, columns: usize, count: u32, rows: u32, spare: usize): void {
  for (let row: u32 = 0; row < rows; row++)
    store<u64>(target + row * 8, hashFields<u64>(columns, count, row, SEED, spare));
}

export function murmurHashBytes(start: usize, length: u32, seed: u32): u32 {
  return hashBytes<u32>(start, length, seed);
}
