// DELTA_BINARY_PACKED, after its header, is a row of blocks:
//
//   | least delta, a zigzag varint | a bit width per miniblock | the miniblocks: deltas above the least, bit-packed |
import { copyShort } from '../columns/bytes';
import { indexAt } from '../columns/gather';
import { readVarint, skipVarint } from './varint';

function readZigzag(at: usize, after: usize): u64 {
  const value = readVarint(at, after);
  return (value >> 1) ^ (0 - (value & 1));
}

function unpackDelta(packed: usize, bit: u64, width: u64): u64 {
  const at = packed + usize(bit >> 3);
  const shift = bit & 7;
  const bits = (load<u64>(at) >> shift) | ((u64(load<u8>(at, 8)) << 1) << (63 - shift));
  return bits & select<u64>(u64.MAX_VALUE >> (64 - width), 0, width != 0);
}

/**
 * Decodes `count` integers of `valueBytes`, 4 or 8. `source` is at the header's last field, the first value.
 * Returns where the data ends, or 0 if it is corrupt.
 */
export function decodeDeltas(
  target: usize,
  source: usize,
  end: usize,
  count: u32,
  valueBytes: u32,
  miniblocks: u32,
  miniblockValues: u32,
): usize {
  let at = skipVarint(source, end);
  if (at > end) return 0;
  let value = readZigzag(source, at);
  // A 4-byte value is stored as 8 too, and the next one overwrites the rest.
  store<u64>(target, value);
  for (let left = max<u32>(count, 1) - 1; left > 0;) {
    const widths = skipVarint(at, end);
    if (widths > end || miniblocks > u32(end - widths)) return 0;
    const least = readZigzag(at, widths);
    at = widths + miniblocks;
    for (let miniblock: u32 = 0; miniblock < miniblocks && left > 0; miniblock++) {
      const width = u64(load<u8>(widths + miniblock));
      const taken = min(left, miniblockValues);
      if (width > 64 || width * taken > u64(end - at) << 3) return 0;
      for (let i: u32 = 0; i < taken; i++) {
        value += least + inline.always(unpackDelta(at, width * i, width));
        target += valueBytes;
        store<u64>(target, value);
      }
      left -= taken;
      at += usize(min<u64>((width * miniblockValues) >> 3, end - at));
    }
  }
  return at;
}

/**
 * The total length of values that are a prefix of the value before and a suffix, given the lengths of both as u32.
 * It is -1 unless the suffixes fit `suffixBytes` and each value has `fixedLength`, where that is not 0.
 */
export function measureByteArrays(
  prefixes: usize,
  suffixes: usize,
  count: u32,
  suffixBytes: u32,
  fixedLength: u32,
): f64 {
  let total: u64 = 0;
  let length: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const prefix = indexAt(prefixes, i);
    const suffix = indexAt(suffixes, i);
    if (prefix > length || suffix > suffixBytes) return -1;
    suffixBytes -= suffix;
    length = prefix + suffix;
    if (fixedLength != 0 && length != fixedLength) return -1;
    total += length;
  }
  return f64(total);
}

/** Writes the values that `measureByteArrays` accepted in the PLAIN encoding, each after `lengthBytes`, 4 or 0. */
export function joinByteArrays(
  target: usize,
  prefixes: usize,
  suffixes: usize,
  source: usize,
  count: u32,
  lengthBytes: u32,
): void {
  let previous = target;
  for (let i: u32 = 0; i < count; i++) {
    const prefix = indexAt(prefixes, i);
    const suffix = indexAt(suffixes, i);
    store<u32>(target, prefix + suffix);
    target += lengthBytes;
    copyShort(target, previous, prefix);
    copyShort(target + prefix, source, suffix);
    previous = target;
    target += prefix + suffix;
    source += suffix;
  }
}
