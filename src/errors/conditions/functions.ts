import type { ConditionTable } from '../condition.js';

/** Arguments that a function cannot take, and values that it cannot compute. */
export const functionConditions = {
  'DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE': {
    sqlState: '42K09',
    message:
      'Cannot resolve "{sqlExpr}": argument {paramIndex} must be {requiredType}, but it is {inputType}. Cast it.',
  },
  'DATATYPE_MISMATCH.BINARY_OP_DIFF_TYPES': {
    sqlState: '42K09',
    message: 'Cannot resolve "{sqlExpr}": the two sides have no type in common ({left} and {right}). Cast one of them.',
  },
  'DATATYPE_MISMATCH.DATA_DIFF_TYPES': {
    sqlState: '42K09',
    message: 'Cannot resolve "{sqlExpr}": the values have no type in common ({dataType}). Cast them to one.',
  },
  'DATATYPE_MISMATCH.INVALID_ORDERING_TYPE': {
    sqlState: '42K09',
    message: 'Cannot resolve "{sqlExpr}": values of the type {dataType} have no order.',
  },
  'DATATYPE_MISMATCH.NON_FOLDABLE_INPUT': {
    sqlState: '42K09',
    message: 'Cannot resolve "{sqlExpr}": the argument {inputName} must be a constant.',
  },
  'WRONG_NUM_ARGS.WITHOUT_SUGGESTION': {
    sqlState: '42605',
    message: 'The function {functionName} takes {expectedNum} arguments, but it was given {actualNum}.',
  },
} as const satisfies ConditionTable;
