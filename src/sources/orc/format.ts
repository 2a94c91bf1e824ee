// ORC's enumerations, each in the order of its numbers, and our limits.

export const MAGIC = 'ORC';
/** Where the postscript repeats it. */
export const MAGIC_FIELD = 8000;

export const COMPRESSIONS = ['NONE', 'ZLIB', 'SNAPPY', 'LZO', 'LZ4', 'ZSTD', 'BROTLI'] as const;

export const KINDS = [
  'boolean',
  'tinyint',
  'smallint',
  'int',
  'bigint',
  'float',
  'double',
  'string',
  'binary',
  'timestamp',
  'array',
  'map',
  'struct',
  'uniontype',
  'decimal',
  'date',
  'varchar',
  'char',
  'timestamp with local time zone',
] as const;

/** The streams that hold values. The others are indexes. */
export const STREAMS = ['PRESENT', 'DATA', 'LENGTH', 'DICTIONARY_DATA', 'DICTIONARY_COUNT', 'SECONDARY'] as const;

export const ENCODINGS = ['DIRECT', 'DICTIONARY', 'DIRECT_V2', 'DICTIONARY_V2'] as const;

export type Compression = (typeof COMPRESSIONS)[number];
export type Kind = (typeof KINDS)[number];
export type StreamKind = (typeof STREAMS)[number];
export type Encoding = (typeof ENCODINGS)[number];

/** A compressed stream is a row of chunks. Each starts with twice its length, plus 1 if it is stored as it is. */
export const CHUNK_HEADER_BYTES = 3;
export const MAX_CHUNK_BYTES = 2 ** 23;
export const DEFAULT_CHUNK_BYTES = 2 ** 18;

export const PROLEPTIC_CALENDAR = 2;
/** Under this attribute Spark names the types that ORC lacks. */
export const SPARK_TYPE_ATTRIBUTE = 'spark.sql.catalyst.type';
/** Names our writer, and the version of its one convention: see `assembly/orc/timestamps.ts`. */
export const SOFTWARE = 'flintframe 1';

export const MAX_SCHEMA_DEPTH = 100;
/** Of a footer, or a file's stripe statistics, once decompressed. */
export const MAX_FOOTER_BYTES = 2 ** 26;
export const MAX_STRIPE_ROWS = 2 ** 31;
/** For the elements of a batch's lists, and the entries of a dictionary. */
export const MAX_ENTRIES = 2 ** 26;
/** For the strings of one column in a batch or a dictionary. */
export const MAX_STRING_BYTES = 2 ** 30;
