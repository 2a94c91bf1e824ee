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
  'FAILED_READ_FILE.VALUE_TOO_LARGE': {
    sqlState: 'KD001',
    message: '{what} has more than {limit}, the most that one value can hold. Check the format and its options.',
  },
  CANNOT_MERGE_SCHEMAS: {
    sqlState: '42KD9',
    message: 'The column {column} is {right} in {path}, and {left} in the files before it. Read these files apart.',
  },
  TEXT_NEEDS_ONE_COLUMN: {
    sqlState: '0A000',
    message: 'A text file holds one string column, and there are {columns}. Select one, or join them with concat_ws.',
  },
  EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE: {
    sqlState: '0A000',
    message: 'A {format} file cannot be written without columns. Select at least one.',
  },
  INVALID_SAVE_MODE: {
    sqlState: '42000',
    message: 'There is no save mode "{mode}". Use append, overwrite, ignore or errorifexists.',
  },
  PATH_ALREADY_EXISTS: {
    sqlState: '42K04',
    message: 'The path {outputPath} exists. Set the mode to "overwrite" to replace it, or to "append" to add to it.',
  },
  TASK_WRITE_FAILED: { sqlState: '58030', message: 'Cannot write to {path}: {reason}. No data has been changed.' },
  UNFINISHED_COMMIT: {
    sqlState: '58030',
    message:
      'A write to {path} is committed, but its files cannot be moved into place: {reason}. ' +
      'The next read or write that may change the folder finishes it.',
  },
  UNREADABLE_COMMIT_JOURNAL: {
    sqlState: '58030',
    message:
      'The journal {path} of an unfinished write is damaged, or not of version {version}. ' +
      'Read the folder once with the release that wrote it.',
  },
  INVALID_OPTION_VALUE: {
    sqlState: '22023',
    message: 'The {format} option "{option}" cannot be \'{value}\'. Give {expected}.',
  },
} as const satisfies ConditionTable;
