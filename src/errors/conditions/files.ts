import type { ConditionTable } from '../condition.js';

/** Paths and options of file sources. */
export const fileConditions = {
  PATH_NOT_FOUND: { sqlState: '42K03', message: 'Path does not exist: {path}.' },
  DATA_SOURCE_NOT_FOUND: {
    sqlState: '42K02',
    message: 'There is no data source named {provider}. Use one of: {known}.',
  },
  UNABLE_TO_INFER_SCHEMA: {
    sqlState: '42KD9',
    message: 'There is no {format} data at {path} to take a schema from. Give one with schema().',
  },
  'FAILED_READ_FILE.FILE_NOT_EXIST': {
    sqlState: 'KD001',
    message: 'The file {path} is gone since it was listed. Create the DataFrame or the view again.',
  },
  'FAILED_READ_FILE.NO_HINT': { sqlState: 'KD001', message: 'Cannot read the file {path}: {reason}.' },
  INVALID_OPTION_VALUE: {
    sqlState: '22023',
    message: 'The {format} option "{option}" cannot be \'{value}\'. Give {expected}.',
  },
} as const satisfies ConditionTable;
