import type { ConditionTable } from '../condition.js';

/** Strings, patterns, dates and intervals that cannot be read or computed. */
export const textAndTimeConditions = {
  'INVALID_FORMAT.ESC_AT_THE_END': {
    sqlState: '42601',
    message: 'The pattern {format} ends with its escape character. Write {escape} twice to match it.',
  },
  'INVALID_FORMAT.ESC_IN_THE_MIDDLE': {
    sqlState: '42601',
    message: 'The pattern {format} escapes a character other than % and _. Write {escape} twice to match it.',
  },
  INVALID_ESCAPE_CHAR: {
    sqlState: '42604',
    message: 'Cannot resolve "{sqlExpr}": the escape must be a string literal of one character.',
  },
  STRING_TOO_LONG: {
    sqlState: '54000',
    message: 'The result would be longer than {limit} bytes, the most that a function may make. Build it in parts.',
  },
  NON_FOLDABLE_ARGUMENT: {
    sqlState: '42K08',
    message:
      'Cannot resolve "{sqlExpr}": the argument {paramName} must be a constant of the type that the function takes.',
  },
  INVALID_EXTRACT_FIELD: {
    sqlState: '42601',
    message: 'A value of the type {type} has no field {field}. Its fields are {fields}.',
  },
  'DATETIME_FIELD_OUT_OF_BOUNDS.WITHOUT_SUGGESTION': {
    sqlState: '22023',
    message: '{problem}. Correct it, or filter such rows out first.',
  },
  INVALID_INTERVAL_WITH_MICROSECONDS_ADDITION: {
    sqlState: '22006',
    message: 'An interval with hours, minutes or seconds cannot be added to a date. Cast the date to a timestamp.',
  },
  'INTERVAL_ARITHMETIC_OVERFLOW.WITH_SUGGESTION': {
    sqlState: '22015',
    message: 'The result is too long for an interval. Use `{functionName}` to get null for it.',
  },
  'INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION': {
    sqlState: '22015',
    message: 'The result is too long for an interval. Filter such rows out first.',
  },
  INTERVAL_DIVIDED_BY_ZERO: {
    sqlState: '22012',
    message: 'An interval is divided by zero. Use `try_divide` to get null for it.',
  },
} as const satisfies ConditionTable;
