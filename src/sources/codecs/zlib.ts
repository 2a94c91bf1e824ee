import {
  brotliCompressSync,
  brotliDecompressSync,
  constants,
  deflateRawSync,
  gunzipSync,
  gzipSync,
  inflateRawSync,
  type ZlibOptions,
} from 'node:zlib';
import { externalCodec } from './codec.js';
import { externalCompressor } from './compressor.js';

/** zlib allocates a chunk before it has seen any data, so a size that is only claimed must not set it alone. */
const MAX_CHUNK_BYTES = 2 ** 22;

/** With a byte to spare, the output comes as one chunk and needs no joining. */
function optionsFor(bytes: number): ZlibOptions {
  return { maxOutputLength: bytes, chunkSize: Math.min(MAX_CHUNK_BYTES, Math.max(constants.Z_MIN_CHUNK, bytes + 1)) };
}

export const gzip = externalCodec('gzip', 1032, (source, bytes) => gunzipSync(source, optionsFor(bytes)));

/** Without a header or a checksum. */
export const deflate = externalCodec('deflate', 1032, (source, bytes) => inflateRawSync(source, optionsFor(bytes)));

export const brotli = externalCodec('Brotli', 2 ** 22, (source, bytes) =>
  brotliDecompressSync(source, optionsFor(bytes)),
);

export const compressGzip = externalCompressor((source) => gzipSync(source, optionsToCompress(source)));

/** Deflate without a header or a checksum. */
export const compressDeflate = externalCompressor((source) => deflateRawSync(source, optionsToCompress(source)));

/** The default of 11 is a hundred times slower, for a tenth less. */
const BROTLI_QUALITY = 4;

export const compressBrotli = externalCompressor((source) =>
  brotliCompressSync(source, { params: { [constants.BROTLI_PARAM_QUALITY]: BROTLI_QUALITY } }),
);

function optionsToCompress({ length }: Uint8Array): ZlibOptions {
  return { chunkSize: optionsFor(length).chunkSize };
}
