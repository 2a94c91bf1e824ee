import type { Address, Heap } from '../../memory/heap.js';

/** Some bytes of the heap. */
export interface Span {
  readonly address: Address;
  readonly bytes: number;
}

/** Decompresses blocks whose size is known ahead. */
export interface Codec {
  readonly name: string;
  /** The most bytes that one compressed byte can stand for. A block that claims more is corrupt. */
  readonly maxExpansion: number;
  /** Whether the source was sound and filled the target exactly. `CODEC_SLACK_BYTES` must follow the target. */
  decompress(target: Span, source: Span, heap: Heap): boolean;
}

/** Also decompresses blocks of which only the largest size is known. */
export interface UnsizedCodec extends Codec {
  /**
   * Asks `reserve` once for room, with `CODEC_SLACK_BYTES` after it. Returns how many bytes it wrote there, or -1 if the
   * source is corrupt or holds more than `limit`.
   */
  decompressAtMost(limit: number, source: Span, reserve: (bytes: number) => Address, heap: Heap): number;
}

/** A codec that works outside the heap. `expand` throws rather than give more than `bytes`. */
export function externalCodec(
  name: string,
  maxExpansion: number,
  expand: (source: Uint8Array, bytes: number) => Uint8Array,
): UnsizedCodec {
  return unsizedCodec(name, maxExpansion, (limit, source, reserve, heap) => {
    let expanded: Uint8Array;
    try {
      expanded = expand(heap.slice(source.address, source.bytes), limit);
    } catch {
      return -1;
    }
    if (expanded.length > limit) return -1;
    heap.write(reserve(expanded.length), expanded);
    return expanded.length;
  });
}

/** In both of these formats, each further byte of a length adds this much. */
const MAX_KERNEL_EXPANSION = 255;

export function kernelCodec(name: string, kernel: 'decompressLz4' | 'decompressLzo'): UnsizedCodec {
  return unsizedCodec(name, MAX_KERNEL_EXPANSION, (limit, source, reserve, { kernels }) => {
    const room = Math.min(limit, source.bytes * MAX_KERNEL_EXPANSION);
    return kernels[kernel](reserve(room), room, source.address, source.bytes);
  });
}

export function unsizedCodec(
  name: string,
  maxExpansion: number,
  decompressAtMost: UnsizedCodec['decompressAtMost'],
): UnsizedCodec {
  const decompress: Codec['decompress'] = ({ address, bytes }, source, heap) =>
    decompressAtMost(bytes, source, () => address, heap) === bytes;
  return { name, maxExpansion, decompress, decompressAtMost };
}
