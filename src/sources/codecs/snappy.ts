import type { Heap } from '../../memory/heap.js';
import { type Span, unsizedCodec } from './codec.js';
import { type Compressor, kernelCompressor } from './compressor.js';

const MAX_LENGTH_BYTES = 5;
const MAX_EXPANSION = 22;

/** How many bytes a block says that it holds, and how many it used to say so. */
export function snappyLength(source: Span, heap: Heap): { bytes: number; used: number } | undefined {
  let bytes = 0;
  for (let used = 1; used <= Math.min(source.bytes, MAX_LENGTH_BYTES); used++) {
    const byte = heap.bytes[source.address + used - 1];
    bytes += (byte & 0x7f) * 128 ** (used - 1);
    if (byte < 0x80) return { bytes, used };
  }
  return undefined;
}

/** A bare Snappy block: its length as a varint, then its elements. */
export const snappy = unsizedCodec('Snappy', MAX_EXPANSION, (limit, source, reserve, heap) => {
  const length = snappyLength(source, heap);
  if (!length || length.bytes > limit) return -1;
  const { bytes, used } = length;
  return heap.kernels.decompressSnappy(reserve(bytes), bytes, source.address + used, source.bytes - used) ? bytes : -1;
});

export const compressSnappy: Compressor = kernelCompressor('compressSnappy');
