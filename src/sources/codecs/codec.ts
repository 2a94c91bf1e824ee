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

/** A codec that works outside the heap. `expand` throws rather than give more than `bytes`. */
export function externalCodec(
  name: string,
  maxExpansion: number,
  expand: (source: Uint8Array, bytes: number) => Uint8Array,
): Codec {
  function decompress(target: Span, source: Span, heap: Heap): boolean {
    try {
      const expanded = expand(heap.slice(source.address, source.bytes), target.bytes);
      if (expanded.length !== target.bytes) return false;
      heap.write(target.address, expanded);
      return true;
    } catch {
      return false;
    }
  }
  return { name, maxExpansion, decompress };
}
