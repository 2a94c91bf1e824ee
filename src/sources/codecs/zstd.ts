import { type Codec, externalCodec } from './codec.js';

/**
 * A frame that holds nothing and states no size. The library allocates whatever the first frame states, and with this
 * one in front it takes our size instead: so corrupt data cannot ask for more, and several frames fit.
 */
const EMPTY_FRAME = Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0, 0, 1, 0, 0);

/** Four bytes can repeat one byte through a block of 128 KiB. */
const MAX_EXPANSION = 2 ** 15;

let loading: Promise<Codec> | undefined;

export function loadZstd(): Promise<Codec> {
  return (loading ??= import('@bokuweb/zstd-wasm').then(async ({ init, decompress }) => {
    await init();
    return externalCodec('Zstandard', MAX_EXPANSION, (source, bytes) =>
      decompress(Buffer.concat([EMPTY_FRAME, source]), { defaultHeapSize: bytes }),
    );
  }));
}
