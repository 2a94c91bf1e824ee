import type { Codec } from './codec.js';
import { type Compressor, kernelCompressor } from './compressor.js';

const MAX_LENGTH_BYTES = 5;

/** A bare Snappy block: its length as a varint, then its elements. */
export const snappy: Codec = {
  name: 'Snappy',
  maxExpansion: 22,
  decompress(target, source, { bytes, kernels }) {
    let length = 0;
    for (let used = 1; used <= Math.min(source.bytes, MAX_LENGTH_BYTES); used++) {
      const byte = bytes[source.address + used - 1];
      length += (byte & 0x7f) * 128 ** (used - 1);
      if (byte >= 0x80) continue;
      if (length !== target.bytes) return false;
      return Boolean(kernels.decompressSnappy(target.address, length, source.address + used, source.bytes - used));
    }
    return false;
  },
};

export const compressSnappy: Compressor = kernelCompressor('compressSnappy');
