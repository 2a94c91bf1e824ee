import type { ConditionTable } from '../condition.js';

/** Parquet files. */
export const parquetConditions = {
  'FAILED_READ_FILE.CANNOT_READ_FILE_FOOTER': {
    sqlState: 'KD001',
    message: 'Cannot read {path} as Parquet: {reason}. Check that it is a Parquet file and was written to its end.',
  },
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
} as const satisfies ConditionTable;
