import type { Heap } from '../../memory/heap.js';
import type { Codec, Span } from './codec.js';

const FRAME_HEADER_BYTES = 8;

/** A bare LZ4 block. */
export const lz4: Codec = {
  name: 'LZ4',
  maxExpansion: 255,
  decompress: (target, source, { kernels }) =>
    kernels.decompressLz4(target.address, target.bytes, source.address, source.bytes) === target.bytes,
};

/** LZ4 blocks in Hadoop's frames. Some writers put a bare block under the same name. */
export const hadoopLz4: Codec = {
  ...lz4,
  decompress: (target, source, heap) => decompressFrames(target, source, heap) || lz4.decompress(target, source, heap),
};

/** A frame is its size before and after compression, both big-endian, and a block. */
function decompressFrames(target: Span, source: Span, { view, kernels }: Heap): boolean {
  let read = 0;
  let written = 0;
  while (read + FRAME_HEADER_BYTES <= source.bytes) {
    const bytes = view.getUint32(source.address + read);
    const blockBytes = view.getUint32(source.address + read + 4);
    read += FRAME_HEADER_BYTES;
    if (bytes > target.bytes - written || blockBytes > source.bytes - read) return false;
    if (kernels.decompressLz4(target.address + written, bytes, source.address + read, blockBytes) !== bytes)
      return false;
    read += blockBytes;
    written += bytes;
  }
  return read === source.bytes && written === target.bytes;
}
