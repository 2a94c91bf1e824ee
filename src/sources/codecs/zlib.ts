import { brotliDecompressSync, constants, gunzipSync, type ZlibOptions } from 'node:zlib';
import { externalCodec } from './codec.js';

/** zlib allocates a chunk before it has seen any data, so a size that is only claimed must not set it alone. */
const MAX_CHUNK_BYTES = 2 ** 22;

/** With a byte to spare, the output comes as one chunk and needs no joining. */
function optionsFor(bytes: number): ZlibOptions {
  return { maxOutputLength: bytes, chunkSize: Math.min(MAX_CHUNK_BYTES, Math.max(constants.Z_MIN_CHUNK, bytes + 1)) };
}

export const gzip = externalCodec('gzip', 1032, (source, bytes) => gunzipSync(source, optionsFor(bytes)));

export const brotli = externalCodec('Brotli', 2 ** 22, (source, bytes) =>
  brotliDecompressSync(source, optionsFor(bytes)),
);
