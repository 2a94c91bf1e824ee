// The LZ4 frame format. Checksums are skipped, not verified.
//
//   | magic: 4 | flags | largest block | content size: 0 or 8 | header checksum | blocks | 0: 4 | checksum: 0 or 4 |
//
// A block is its size in 4 bytes, whose top bit means "not compressed", its bytes, and perhaps a checksum.
import type { Heap } from '../../memory/heap.js';
import type { Codec, Span } from './codec.js';
import type { Compressor } from './compressor.js';
import { compressLz4, lz4 } from './lz4.js';

const MAGIC = 0x184d2204;
const [HAS_DICTIONARY, HAS_CHECKSUM, HAS_SIZE, HAS_BLOCK_CHECKSUMS] = [1, 4, 8, 16];
const [VERSION_MASK, VERSION] = [0xc0, 0x40];
const STORED = 2 ** 31;
/** Independent blocks of up to 4 MiB, and the checksum of those two bytes. */
const HEADER = Uint8Array.of(0x04, 0x22, 0x4d, 0x18, 0x60, 0x70, 0x73);
const BLOCK_BYTES = 2 ** 22;

export const lz4Frame: Codec = { ...lz4, decompress: decompressFrame };

function decompressFrame(target: Span, source: Span, { view, kernels }: Heap): boolean {
  const end = source.address + source.bytes;
  const flags = view.getUint8(source.address + 4);
  if (view.getUint32(source.address, true) !== MAGIC || (flags & (VERSION_MASK | HAS_DICTIONARY)) !== VERSION)
    return false;
  let written = 0;
  for (let next = source.address + HEADER.length + (flags & HAS_SIZE ? 8 : 0); next + 4 <= end;) {
    const size = view.getUint32(next, true);
    const bytes = size % STORED;
    next += 4;
    if (size === 0) return written === target.bytes && next + (flags & HAS_CHECKSUM ? 4 : 0) === end;
    if (next + bytes > end || (size >= STORED && written + bytes > target.bytes)) return false;
    if (size >= STORED) kernels.copyShort(target.address + written, next, bytes);
    written =
      size >= STORED ? written + bytes : kernels.continueLz4(target.address, target.bytes, next, bytes, written);
    if (written < 0) return false;
    next += bytes + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
  }
  return false;
}

export const compressLz4Frame: Compressor = (source, arena) => {
  const { heap } = arena;
  const address = arena.allocate(HEADER.length + source.bytes + 4 * Math.ceil(source.bytes / BLOCK_BYTES) + 4);
  heap.write(address, HEADER);
  let next = address + HEADER.length;
  for (let start = 0; start < source.bytes; start += BLOCK_BYTES) {
    const mark = arena.mark();
    const plain = { address: source.address + start, bytes: Math.min(BLOCK_BYTES, source.bytes - start) };
    const compressed = compressLz4(plain, arena);
    const block = compressed.bytes < plain.bytes ? compressed : plain;
    heap.view.setUint32(next, block.bytes + (block === plain ? STORED : 0), true);
    heap.kernels.copyShort(next + 4, block.address, block.bytes);
    next += 4 + block.bytes;
    arena.rewind(mark);
  }
  heap.view.setUint32(next, 0);
  return { address, bytes: next + 4 - address };
};
