import type { ConditionTable } from '../condition.js';

const PATH_SYNTAX = "A path is $, then steps such as .name, ['name'] and [0].";

/** The VARIANT type. */
export const variantConditions = {
  MALFORMED_VARIANT: {
    sqlState: '22023',
    message: 'The bytes of a variant are malformed: {reason}. Find such values with is_valid_variant.',
  },
  UNKNOWN_PRIMITIVE_TYPE_IN_VARIANT: {
    sqlState: '22023',
    message: 'A variant holds a value of the unknown type {id}. Find such values with is_valid_variant.',
  },
  VARIANT_SIZE_LIMIT: {
    sqlState: '22023',
    message: 'A variant would take more than 128 MiB. Split the value, or keep it as a string.',
  },
  VARIANT_DUPLICATE_KEY: {
    sqlState: '22023',
    message: 'An object in a variant would have the key `{key}` twice. Rename one, or replace it with variant_set.',
  },
  INVALID_VARIANT_CAST: {
    sqlState: '22023',
    message: 'The variant {value} cannot be cast to {dataType}. Use try_variant_get or TRY_CAST to get null for it.',
  },
  INVALID_VARIANT_GET_PATH: {
    sqlState: '22023',
    message: `{path} is not a path for {functionName}. ${PATH_SYNTAX}`,
  },
  INVALID_VARIANT_PATH: {
    sqlState: '22023',
    message: `{path} names no place that {functionName} can change. ${PATH_SYNTAX}`,
  },
  VARIANT_PATH_TYPE_MISMATCH: {
    sqlState: '22023',
    message: 'The path {path} of {functionName} does not fit the value at {failedAt}. Its try_ form gives null there.',
  },
  COLUMN_IS_NOT_VARIANT_TYPE: {
    sqlState: '42K09',
    message: 'The operator ":" takes a VARIANT, and not {dataType}. Convert JSON text with parse_json first.',
  },
  GROUP_EXPRESSION_TYPE_IS_NOT_ORDERABLE: {
    sqlState: '42822',
    message: 'Rows cannot be grouped by {sqlExpr}, which is {dataType}. Cast it first.',
  },
  'DATATYPE_MISMATCH.HASH_VARIANT_TYPE': {
    sqlState: '42K09',
    message: '{sqlExpr} cannot hash a VARIANT, since equal values can have different bytes. Cast it first.',
  },
  'UNSUPPORTED_FEATURE.SET_OPERATION_ON_VARIANT_TYPE': {
    sqlState: '0A000',
    message: 'The column {colName} is {dataType}, and variants cannot be compared to remove duplicates. Cast it first.',
  },
  'UNSUPPORTED_FEATURE.PARTITION_BY_VARIANT': {
    sqlState: '0A000',
    message: 'Rows cannot be partitioned by {expr}, which is {dataType}. Cast it first.',
  },
  INVALID_SINGLE_VARIANT_COLUMN: {
    sqlState: '42613',
    message:
      'With the option "singleVariantColumn" the schema is that one VARIANT column, and at most the column for ' +
      'corrupt records. Here it is {schema}. Leave out the schema or the option.',
  },
} as const satisfies ConditionTable;
