import type { Codec } from '../codecs/codec.js';
import { hadoopLz4, lz4 } from '../codecs/lz4.js';
import { snappy } from '../codecs/snappy.js';
import { loadZstd } from '../codecs/zstd.js';
import type { Compression } from './format.js';

const codecs: Partial<Record<Compression, Codec>> = { SNAPPY: snappy, LZ4: hadoopLz4, LZ4_RAW: lz4 };

const LOADERS: Partial<Record<Compression, () => Promise<Codec>>> = {
  GZIP: async () => (await import('../codecs/zlib.js')).gzip,
  BROTLI: async () => (await import('../codecs/zlib.js')).brotli,
  ZSTD: loadZstd,
};

export function needsLoading(compression: Compression): boolean {
  return compression in LOADERS && !(compression in codecs);
}

export async function loadCodec(compression: Compression): Promise<void> {
  codecs[compression] ??= await LOADERS[compression]?.();
}

export function codecOf(compression: Compression): Codec {
  const codec = codecs[compression];
  if (!codec) throw new Error(`${compression} compression is not supported; write the file with Snappy or Zstandard`);
  return codec;
}
