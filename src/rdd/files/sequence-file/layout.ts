// Hadoop's SequenceFile. Numbers are big-endian, and a sync mark is -1 and the 16 random bytes that end the header.
//
//   header   │ SEQ │ version │ key class │ value class │ compressed? │ in blocks? │ codec │ metadata │ sync │
//   record   │ bytes of both │ bytes of the key │ key │ value, perhaps compressed │      with a sync mark now and then
//   block    │ sync mark │ records │ key lengths │ keys │ value lengths │ values │       each part compressed alone
import type { CompressionName } from '../../../sources/compression/compressions.js';

export const MAGIC = 'SEQ';
export const VERSION = 6;
export const SYNC_ESCAPE = -1;
export const SYNC_BYTES = 16;

/** Of a record, and of each part of a block, compressed or not. */
export { MAX_PART_BYTES } from '../../../sources/file-cursor.js';

/** What a header says. It is plain data. */
export interface SequenceLayout {
  readonly keyClass: string;
  readonly valueClass: string;
  readonly compression: CompressionName | undefined;
  readonly inBlocks: boolean;
}

const CODECS: Record<CompressionName, string> = {
  deflate: 'DefaultCodec',
  gzip: 'GzipCodec',
  bzip2: 'BZip2Codec',
  snappy: 'SnappyCodec',
  lz4: 'Lz4Codec',
  zstd: 'ZStandardCodec',
};

export function codecClassOf(compression: CompressionName): string {
  return `org.apache.hadoop.io.compress.${CODECS[compression]}`;
}
