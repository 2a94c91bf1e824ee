// A bzip2 stream is `BZh`, a digit for the block size, blocks, and an end mark with a checksum. A block's contents go
// through: runs of four and more bytes, the Burrows-Wheeler transform, move-to-front, runs of zeros, Huffman codes.

/** 48 bits each, in halves. */
export const BLOCK_MARK = [0x314159, 0x265359] as const;
export const END_MARK = [0x177245, 0x385090] as const;
export const STREAM_MARK = 0x425a68;

/** Times the header's digit. */
export const BLOCK_UNIT_BYTES = 100_000;
/** So many symbols in a row use one Huffman table. */
export const GROUP_SYMBOLS = 50;
export const MAX_CODE_BITS = 20;
/** After this many equal bytes comes a count of more. */
export const RUN_START = 4;
/** The first two symbols are the digits 1 and 2 of the length of a run of zeros, in bijective base 2. */
export const RUN_SYMBOLS = 2;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte << 24;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder << 1) ^ (remainder < 0 ? 0x04c11db7 : 0);
  return remainder;
});

/** `before` is the checksum of what came before the bytes. */
export function checksum(bytes: Uint8Array, before = 0): number {
  let crc = ~before;
  for (let i = 0; i < bytes.length; i++) crc = (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ bytes[i]];
  return ~crc;
}

export function addToStreamChecksum(stream: number, block: number): number {
  return ((stream << 1) | (stream >>> 31)) ^ block;
}

/** The symbols in the order of their codes, which count up from zero and grow by a bit at each new length. */
export function inCodeOrder(lengths: readonly number[]): number[] {
  return [...lengths.keys()].sort((left, right) => lengths[left] - lengths[right]);
}
