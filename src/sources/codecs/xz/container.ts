// An xz stream is a header, blocks of LZMA2 chunks with a check of each block's contents, an index and a footer.
// A chunk starts with a byte that says what it is: the end, stored bytes, or from 0x80 on LZMA, and what it resets.
import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';

export const MAGIC = Buffer.from('fd377a585a00', 'hex');
export const HEADER_BYTES = 12;
export const LZMA2_FILTER = 0x21;

export const END_CHUNK = 0;
export const FIRST_STORED_CHUNK = 1;
export const STORED_CHUNK = 2;
export const LZMA_CHUNK = 0x80;
export const RESETS_STATE = 0xa0;
export const SETS_PROPERTIES = 0xc0;
export const RESETS_DICTIONARY = 0xe0;

export const CRC32_CHECK = 1;

export function littleEndian(value: number): Buffer {
  return Buffer.from(Uint32Array.of(value).buffer);
}

export const paddingOf = (bytes: number): number => -bytes & 3;

const CRC64_TABLE = new Int32Array(
  BigUint64Array.from({ length: 256 }, (_, byte) => {
    let crc = BigInt(byte);
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1n) ^ ((crc & 1n) * 0xc96c5795d7870f42n);
    return crc;
  }).buffer,
);

function crc64(bytes: Uint8Array): Buffer {
  let [low, high] = [-1, -1];
  for (const byte of bytes) {
    const entry = 2 * ((low ^ byte) & 0xff);
    low = ((low >>> 8) | (high << 24)) ^ CRC64_TABLE[entry];
    high = (high >>> 8) ^ CRC64_TABLE[entry + 1];
  }
  return Buffer.concat([littleEndian(~low), littleEndian(~high)]);
}

/** By the number in the header. */
export const CHECKS: Partial<Record<number, (bytes: Uint8Array) => Buffer>> = {
  0: () => Buffer.alloc(0),
  [CRC32_CHECK]: (bytes) => littleEndian(crc32(bytes)),
  4: crc64,
  10: (bytes) => createHash('sha256').update(bytes).digest(),
};
