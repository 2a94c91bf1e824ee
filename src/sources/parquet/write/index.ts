import { sparkError } from '../../../errors/spark-error.js';
import { containsType, type StructType } from '../../../types/data-type.js';
import type { Compressor } from '../../codecs/compressor.js';
import { compressHadoopLz4, compressLz4 } from '../../codecs/lz4.js';
import { compressSnappy } from '../../codecs/snappy.js';
import { compressBrotli, compressGzip } from '../../codecs/zlib.js';
import { loadZstdCompressor } from '../../codecs/zstd.js';
import type { FormatWriter } from '../../file-format.js';
import { requireTypes } from '../../schemas.js';
import type { Compression } from '../format.js';
import { ParquetWriter } from './file-writer.js';
import { writtenSchemaOf } from './schema-writer.js';
import { readWriteOptions, type WriteOptions } from './write-options.js';

const COMPRESSORS: Partial<Record<Compression, Compressor>> = {
  SNAPPY: compressSnappy,
  GZIP: compressGzip,
  BROTLI: compressBrotli,
  LZ4: compressHadoopLz4,
  LZ4_RAW: compressLz4,
};

/** By level. */
const zstdCompressors = new Map<number | undefined, Compressor>();

export const writer: FormatWriter<{ schema: StructType; options: WriteOptions }> = {
  plan(request) {
    const { schema } = request;
    requireTypes('Parquet', schema, ({ kind }) => kind !== 'calendarInterval');
    if (containsType(schema, (type) => type.kind === 'struct' && type.fields.length === 0)) {
      throw sparkError('EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE', { format: 'Parquet' });
    }
    const { extension, ...options } = readWriteOptions(request);
    // It refuses a schema that is too deep, before any file is started.
    writtenSchemaOf(schema, options);
    return { extension, spec: { schema, options } };
  },

  async load({ options: { compression, zstdLevel } }) {
    if (compression === 'ZSTD') zstdCompressors.set(zstdLevel, await loadZstdCompressor(zstdLevel));
  },

  create({ schema, options }, output, workspace) {
    const { compression, zstdLevel } = options;
    const compress = compression === 'ZSTD' ? zstdCompressors.get(zstdLevel) : COMPRESSORS[compression];
    return new ParquetWriter(schema, options, compress, output, workspace);
  },
};
