import type { ConditionTable } from '../condition.js';

/** ORC files. */
export const orcConditions = {
  'FAILED_READ_FILE.ORC_COLUMN_DATA_TYPE_MISMATCH': {
    sqlState: 'KD001',
    message:
      'The column {column} of {path} is stored as {actualType}, which cannot be read as {expectedType}. Read it with its own type, then cast it.',
  },
  ORC_TYPE_NOT_SUPPORTED: {
    sqlState: '42846',
    message: 'The column {column} of {path} is a union, which has no Spark type. Give a schema without it.',
  },
} as const satisfies ConditionTable;
