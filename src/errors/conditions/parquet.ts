import type { ConditionTable } from '../condition.js';

/** Parquet files. */
export const parquetConditions = {
  'FAILED_READ_FILE.PARQUET_COLUMN_DATA_TYPE_MISMATCH': {
    sqlState: 'KD001',
    message:
      'The column {column} of {path} has the Parquet type {actualType}, which cannot be read as {expectedType}. Read it with its own type, then cast it.',
  },
  PARQUET_TYPE_ILLEGAL: {
    sqlState: '42846',
    message: 'The column {column} of {path} has the Parquet type {parquetType}, which has no Spark type. {remedy}',
  },
  PARQUET_TYPE_NOT_SUPPORTED: {
    sqlState: '42846',
    message: 'The column {column} of {path} has the Parquet type {parquetType}, which is not supported. {remedy}',
  },
  PARQUET_TYPE_NOT_RECOGNIZED: {
    sqlState: '42846',
    message:
      'The column {column} of {path} has the Parquet type {parquetType}, which is no valid list, map or struct. {remedy}',
  },
  'CODEC_NOT_AVAILABLE.WITH_AVAILABLE_CODECS_SUGGESTION': {
    sqlState: '56038',
    message: 'The codec {codecName} cannot be used here. Use one of: {availableCodecs}.',
  },
  'INCONSISTENT_BEHAVIOR_CROSS_VERSION.READ_ANCIENT_DATETIME': {
    sqlState: '42K0B',
    message:
      'A {format} file has a date before 1582-10-15 or a timestamp before 1900, and does not say in which calendar. ' +
      'Set "{config}" to LEGACY if Spark 2 or an old Hive wrote it, and to CORRECTED if not.',
  },
  'INCONSISTENT_BEHAVIOR_CROSS_VERSION.WRITE_ANCIENT_DATETIME': {
    sqlState: '42K0B',
    message:
      'Readers of {format} disagree on dates before 1582-10-15 and timestamps before 1900. ' +
      'Set "{config}" to LEGACY to write them for Spark 2 or an old Hive, and to CORRECTED for all others.',
  },
  NULL_IN_REQUIRED_COLUMN: {
    sqlState: '22004',
    message: 'The column {column} holds a null where its schema allows none. Make it nullable, or fill in the nulls.',
  },
  PARQUET_ROW_TOO_LARGE: {
    sqlState: '54000',
    message: 'The column {column} needs a Parquet page of more than {limit} bytes. Spread its values over more rows.',
  },
} as const satisfies ConditionTable;
