// Hadoop's framing of Snappy and LZ4. A file is a row of blocks, with big-endian sizes:
//
//   | bytes of contents: 4 | compressed bytes: 4 | chunk | more chunks, until they hold the contents |
import type { Heap } from '../../memory/heap.js';
import { withLocalWorkspace } from '../../memory/local-workspace.js';
import type { Span } from '../codecs/codec.js';
import { CODEC_SLACK_BYTES } from '../codecs/codec-layout.js';
import type { Compressor as BlockCompressor } from '../codecs/compressor.js';
import { compressLz4, lz4 } from '../codecs/lz4.js';
import { compressSnappy, snappy, snappyLength } from '../codecs/snappy.js';
import { type InputFile, readExactly } from '../files.js';
import { inBlocks } from './blocks.js';
import type { Compression } from './compressions.js';

/** Hadoop decompresses each chunk in a buffer of 256 KiB, which must hold its compressed form too. */
const WRITTEN_BLOCK_BYTES = 2 ** 17;
const MAX_CHUNK_BYTES = 2 ** 26;
const SIZE_BYTES = 4;

/** Gives how many bytes it put into `room`, or -1. */
type Expand = (room: Span, chunk: Span, heap: Heap) => number;

/** Runs a kernel over a copy of the bytes, in this thread's own small heap. */
function withBytes(bytes: Uint8Array, work: BlockCompressor): Uint8Array {
  return withLocalWorkspace(({ heap, arena }) => {
    try {
      const result = work({ address: arena.store(bytes), bytes: bytes.length }, arena);
      return heap.read(result.address, result.bytes);
    } finally {
      arena.free();
    }
  });
}

function* readBlocks(input: InputFile, expand: Expand): Generator<Uint8Array> {
  let position = 0;
  function take(length: number): Buffer {
    if (length > Math.min(MAX_CHUNK_BYTES, input.size - position)) {
      throw new Error(`it is cut short, or not in Hadoop's framing: ${length} bytes are to follow byte ${position}`);
    }
    const bytes = Buffer.allocUnsafe(length);
    readExactly(input, bytes, position);
    position += length;
    return bytes;
  }
  while (position < input.size) {
    for (let left = take(SIZE_BYTES).readUInt32BE(); left > 0;) {
      const piece = withBytes(take(take(SIZE_BYTES).readUInt32BE()), (chunk, arena) => {
        const most = Math.min(left, MAX_CHUNK_BYTES, chunk.bytes * lz4.maxExpansion);
        const address = arena.allocate(most + CODEC_SLACK_BYTES);
        const bytes = expand({ address, bytes: most }, chunk, arena.heap);
        if (bytes < 0) throw new Error(`the chunk before byte ${position} is corrupt`);
        return { address, bytes };
      });
      left -= piece.length;
      yield piece;
    }
  }
}

function framed(expand: Expand, compress: BlockCompressor): Compression {
  return {
    decompress: (input) => readBlocks(input, expand),
    compress: (output) =>
      inBlocks(WRITTEN_BLOCK_BYTES, (block) => {
        const sizes = Buffer.alloc(2 * SIZE_BYTES);
        if (block.length === 0) return output.write(sizes.subarray(SIZE_BYTES));
        const chunk = withBytes(block, compress);
        sizes.writeUInt32BE(block.length);
        sizes.writeUInt32BE(chunk.length, SIZE_BYTES);
        output.write(Buffer.concat([sizes, chunk]));
      }),
  };
}

export const framedSnappy = framed((room, chunk, heap) => {
  const bytes = snappyLength(chunk, heap)?.bytes ?? Infinity;
  return bytes <= room.bytes && snappy.decompress({ ...room, bytes }, chunk, heap) ? bytes : -1;
}, compressSnappy);

export const framedLz4 = framed(
  (room, chunk, { kernels }) => kernels.decompressLz4(room.address, room.bytes, chunk.address, chunk.bytes),
  compressLz4,
);
