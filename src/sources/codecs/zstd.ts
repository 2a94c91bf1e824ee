import { externalCodec, type UnsizedCodec } from './codec.js';
import { type Compressor, externalCompressor } from './compressor.js';

/**
 * A frame that holds nothing and states no size. The library allocates whatever the first frame states, and with this
 * one in front it takes our size instead: so corrupt data cannot ask for more, and several frames fit.
 */
const EMPTY_FRAME = Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0, 0, 1, 0, 0);

/** Four bytes can repeat one byte through a block of 128 KiB. */
const MAX_EXPANSION = 2 ** 15;

const DEFAULT_LEVEL = 3;

type Library = typeof import('@bokuweb/zstd-wasm');

let loading: Promise<Library> | undefined;

export function loadZstdLibrary(): Promise<Library> {
  return (loading ??= import('@bokuweb/zstd-wasm').then(async (library) => {
    await library.init();
    return library;
  }));
}

export async function loadZstd(): Promise<UnsizedCodec> {
  const { decompress } = await loadZstdLibrary();
  return externalCodec('Zstandard', MAX_EXPANSION, (source, bytes) =>
    decompress(Buffer.concat([EMPTY_FRAME, source]), { defaultHeapSize: bytes }),
  );
}

export async function loadZstdCompressor(level = DEFAULT_LEVEL): Promise<Compressor> {
  const { compress } = await loadZstdLibrary();
  // A copy out of shared memory is slow unless it goes to a fresh, aligned buffer.
  return externalCompressor((source) =>
    compress(Buffer.allocUnsafe(source.length).fill(source.length > 0 ? source : 0), level),
  );
}
