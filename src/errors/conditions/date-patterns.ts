import type { ConditionTable } from '../condition.js';

/** Patterns for dates and timestamps. */
export const datePatternConditions = {
  'INVALID_DATETIME_PATTERN.ILLEGAL_CHARACTER': {
    sqlState: '22007',
    message: "The date pattern '{pattern}' cannot have the letter {c} here. Remove it, or put it in single quotes.",
  },
  'INVALID_DATETIME_PATTERN.LENGTH': {
    sqlState: '22007',
    message: "The date pattern '{pattern}' repeats a letter too often. Write it at most four times.",
  },
  'INVALID_DATETIME_PATTERN.WITH_SUGGESTION': {
    sqlState: '22007',
    message: "The date pattern '{pattern}' is not valid: {reason}. A valid one is yyyy-MM-dd'T'HH:mm:ss.SSSXXX.",
  },
  'INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_PATTERN_RECOGNITION': {
    sqlState: '42K0B',
    message:
      "The date pattern '{pattern}' has not been valid since Spark 3.0: {reason}. " +
      "A valid one is yyyy-MM-dd'T'HH:mm:ss.SSSXXX.",
  },
  'INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_WEEK_BASED_PATTERN': {
    sqlState: '42K0B',
    message: "The date pattern '{pattern}' has the letter {c}, which counts in weeks. Use `extract` for such fields.",
  },
} as const satisfies ConditionTable;
