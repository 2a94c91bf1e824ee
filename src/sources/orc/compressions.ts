import type { UnsizedCodec } from '../codecs/codec.js';
import type { Compressor } from '../codecs/compressor.js';
import { compressLz4, lz4 } from '../codecs/lz4.js';
import { lzo } from '../codecs/lzo.js';
import { compressSnappy, snappy } from '../codecs/snappy.js';
import { loadZstd, loadZstdCompressor } from '../codecs/zstd.js';
import type { Compression } from './format.js';

export async function loadCodec(compression: Compression): Promise<UnsizedCodec | undefined> {
  switch (compression) {
    case 'NONE':
      return undefined;
    case 'SNAPPY':
      return snappy;
    case 'LZ4':
      return lz4;
    case 'LZO':
      return lzo;
    case 'ZSTD':
      return loadZstd();
    case 'ZLIB':
      return (await import('../codecs/zlib.js')).deflate;
    case 'BROTLI':
      return (await import('../codecs/zlib.js')).brotli;
  }
}

export async function loadCompressor(
  compression: Exclude<Compression, 'LZO'>,
  zstdLevel?: number,
): Promise<Compressor | undefined> {
  switch (compression) {
    case 'NONE':
      return undefined;
    case 'SNAPPY':
      return compressSnappy;
    case 'LZ4':
      return compressLz4;
    case 'ZSTD':
      return loadZstdCompressor(zstdLevel);
    case 'ZLIB':
      return (await import('../codecs/zlib.js')).compressDeflate;
    case 'BROTLI':
      return (await import('../codecs/zlib.js')).compressBrotli;
  }
}
