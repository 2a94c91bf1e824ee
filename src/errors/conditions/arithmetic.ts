import type { ConditionTable } from '../condition.js';

/** Operands that arithmetic does not take, and results that it cannot give. */
export const arithmeticConditions = {
  'DATATYPE_MISMATCH.BINARY_OP_WRONG_TYPE': {
    sqlState: '42K09',
    message: 'Cannot resolve "{sqlExpr}": the operator takes {inputType}, not {actualDataType}. Cast its operands.',
  },
  ARITHMETIC_OVERFLOW: {
    sqlState: '22003',
    message: 'The result of {operation} does not fit in {type}. {remedy}',
  },
  BINARY_ARITHMETIC_OVERFLOW: {
    sqlState: '22003',
    message: 'The result of {operation} does not fit in {type}. {remedy}',
  },
  'NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION': {
    sqlState: '22003',
    message: 'The value of {value} has too many digits for {type}. {remedy}',
  },
  'NUMERIC_VALUE_OUT_OF_RANGE.WITHOUT_SUGGESTION': {
    sqlState: '22003',
    message: 'Rounded, {value} has too many digits for {type}. Round it as a double.',
  },
  DIVIDE_BY_ZERO: {
    sqlState: '22012',
    message: 'The divisor is zero. Use `try_divide` to get null for it, or set "spark.sql.ansi.enabled" to false.',
  },
  REMAINDER_BY_ZERO: {
    sqlState: '22012',
    message: 'The divisor is zero. Use `try_mod` to get null for it, or set "spark.sql.ansi.enabled" to false.',
  },
  'INVALID_PARAMETER_VALUE.BIT_POSITION_RANGE': {
    sqlState: '22023',
    message: 'The value has no bit {invalidValue}. Give a position from 0 to {upper}.',
  },
  SEED_EXPRESSION_IS_UNFOLDABLE: {
    sqlState: '42K08',
    message: 'Cannot resolve "{exprWithSeed}": the seed must be a constant.',
  },
} as const satisfies ConditionTable;
