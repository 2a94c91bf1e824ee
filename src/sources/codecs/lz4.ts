import type { Heap } from '../../memory/heap.js';
import { type Codec, kernelCodec, type Span } from './codec.js';
import { type Compressor, kernelCompressor } from './compressor.js';

const FRAME_HEADER_BYTES = 8;

/** A bare LZ4 block. */
export const lz4 = kernelCodec('LZ4', 'decompressLz4');

/** LZ4 blocks in Hadoop's frames. Some writers put a bare block under the same name. */
export const hadoopLz4: Codec = {
  name: lz4.name,
  maxExpansion: lz4.maxExpansion,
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

export const compressLz4: Compressor = kernelCompressor('compressLz4');

/** Hadoop decompresses each frame into a buffer of 256 KiB, which must hold its compressed form too. */
const FRAME_BYTES = 2 ** 17;

export const compressHadoopLz4: Compressor = (source, arena) => {
  const { view, kernels } = arena.heap;
  const frames: { bytes: number; block: Span }[] = [];
  for (let start = 0; start < source.bytes; start += FRAME_BYTES) {
    const bytes = Math.min(FRAME_BYTES, source.bytes - start);
    frames.push({ bytes, block: compressLz4({ address: source.address + start, bytes }, arena) });
  }
  const total = frames.reduce((sum, { block }) => sum + FRAME_HEADER_BYTES + block.bytes, 0);
  const address = arena.allocate(total);
  let next = address;
  for (const { bytes, block } of frames) {
    view.setUint32(next, bytes);
    view.setUint32(next + 4, block.bytes);
    kernels.copyShort(next + FRAME_HEADER_BYTES, block.address, block.bytes);
    next += FRAME_HEADER_BYTES + block.bytes;
  }
  return { address, bytes: total };
};
