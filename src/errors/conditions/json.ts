import type { ConditionTable } from '../condition.js';

/** JSON files and functions. */
export const jsonConditions = {
  'FAILED_READ_FILE.JSON_RECORD_TOO_LARGE': {
    sqlState: 'KD001',
    message:
      'The record at {place} has more than {limit}. Save the records a line each, or as the elements of one array. ' +
      'If another character ends them, set the option "lineSep".',
  },
  'FAILED_READ_FILE.JSON_BROKEN_SEQUENCE': {
    sqlState: 'KD001',
    message:
      'The JSON at {place} is malformed: {reason}. Its records are not a line each, so nothing tells where the next ' +
      'one starts. Correct the file, or set the option "multiLine" to false if every line is a record.',
  },
  'FAILED_READ_FILE.JSON_OTHER_ENCODING': {
    sqlState: 'KD001',
    message:
      'The file starts as UTF-8, but the record at {place} looks like windows-1252. Set the option "encoding" to ' +
      'that, or to UTF-8 to take such records for malformed.',
  },
  JSON_TOO_MANY_FIELDS: {
    sqlState: '54011',
    message:
      'The JSON has more than {limit} different fields, or their names take more than {nameLimit}. ' +
      'If the names are data, give a schema that reads their objects as MAP<STRING, …>.',
  },
  INVALID_JSON_RECORD_TYPE: {
    sqlState: '22023',
    message:
      'The record at {place} is not an object or an array of objects: {badRecord}\n' +
      'Correct the file, or set the option "mode" to PERMISSIVE.',
  },
  INVALID_JSON_SCHEMA_MAP_TYPE: {
    sqlState: '22032',
    message: 'The schema {jsonSchema} has a map whose keys are not strings. The names in a JSON object always are.',
  },
  'DATATYPE_MISMATCH.INVALID_JSON_MAP_KEY_TYPE': {
    sqlState: '42K09',
    message: 'Cannot resolve "{sqlExpr}": {schema} has a map whose keys are not strings, as names in JSON always are.',
  },
  'DATATYPE_MISMATCH.INVALID_JSON_SCHEMA': {
    sqlState: '42K09',
    message: 'Cannot resolve "{sqlExpr}": it converts a struct, an array or a map, not {schema}.',
  },
  'DATATYPE_MISMATCH.UNEXPECTED_NULL': {
    sqlState: '42K09',
    message: 'Cannot resolve "{sqlExpr}": the argument {exprName} must not be null.',
  },
  'INVALID_SCHEMA.NON_STRING_LITERAL': {
    sqlState: '42K07',
    message: 'The schema in "{sqlExpr}" must be a constant string, such as \'id BIGINT, name STRING\'.',
  },
  'INVALID_OPTIONS.NON_MAP_FUNCTION': {
    sqlState: '42K06',
    message: "The options in \"{sqlExpr}\" must be a constant map, such as map('timeZone', 'UTC').",
  },
  'INVALID_OPTIONS.NON_STRING_TYPE': {
    sqlState: '42K06',
    message: 'The options in "{sqlExpr}" must be a map of strings to strings, not {mapType}.',
  },
  PARSE_MODE_UNSUPPORTED: {
    sqlState: '42601',
    message: 'The function {funcName} cannot drop a row, so it has no mode {mode}. Use PERMISSIVE or FAILFAST.',
  },
} as const satisfies ConditionTable;
