import type { ConditionTable } from '../condition.js';

/** Patterns for numbers. */
export const numberPatternConditions = {
  'INVALID_FORMAT.EMPTY': {
    sqlState: '42601',
    message: "The number pattern '{format}' is empty. A valid one is S$9,999.00.",
  },
  'INVALID_FORMAT.WRONG_NUM_DIGIT': {
    sqlState: '42601',
    message: "The number pattern '{format}' has no digit. Write at least one 0 or 9.",
  },
  'INVALID_FORMAT.WRONG_NUM_TOKEN': {
    sqlState: '42601',
    message: "The number pattern '{format}' repeats a point, a sign or a currency. Write each at most once.",
  },
  'INVALID_FORMAT.CUR_MUST_BEFORE_DIGIT': {
    sqlState: '42601',
    message: "The number pattern '{format}' has $ after a digit. Put it before them.",
  },
  'INVALID_FORMAT.CUR_MUST_BEFORE_DEC': {
    sqlState: '42601',
    message: "The number pattern '{format}' has $ after the point. Put it before the digits.",
  },
  'INVALID_FORMAT.CONT_THOUSANDS_SEPS': {
    sqlState: '42601',
    message: "The number pattern '{format}' has a comma or G that is not between two digits. Remove it.",
  },
  'INVALID_FORMAT.THOUSANDS_SEPS_MUST_BEFORE_DEC': {
    sqlState: '42601',
    message: "The number pattern '{format}' has a comma or G after the point. Remove it.",
  },
  'INVALID_FORMAT.UNEXPECTED_TOKEN': {
    sqlState: '42601',
    message:
      "The number pattern '{format}' has something out of place. Its order is: S or MI, $, digits with commas, a point, digits, and S, MI or PR.",
  },
  'INVALID_FORMAT.MISMATCH_INPUT': {
    sqlState: '42601',
    message:
      "The text '{input}' does not fit the number pattern '{format}'. Correct it, or use `try_to_number` to get null for it.",
  },
  'INVALID_PARAMETER_VALUE.BINARY_FORMAT': {
    sqlState: '22023',
    message: "Bytes cannot be written as '{invalidFormat}'. Give hex, base64 or utf-8.",
  },
} as const satisfies ConditionTable;
