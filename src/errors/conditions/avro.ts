import type { ConditionTable } from '../condition.js';

/** Avro's files and functions. */
export const avroConditions = {
  INVALID_AVRO_SCHEMA: {
    sqlState: '42K07',
    message: "Cannot use {source}: {reason}. Give a schema in Avro's JSON notation.",
  },
  AVRO_TYPE_NOT_SUPPORTED: { sqlState: '42846', message: 'Spark has no type for {field} of {source}: {reason}.' },
  AVRO_INCOMPATIBLE_READ_TYPE: {
    sqlState: '22KD3',
    message:
      'Cannot read {field} of {source} as {sqlType}, since its Avro type is {avroType}. Read it with its own type, then cast it.',
  },
  AVRO_SCHEMAS_DO_NOT_MATCH: {
    sqlState: '22KD3',
    message: 'Cannot read {field} of {source}: {reason}. Read it with a schema that fits the one it was written with.',
  },
  AVRO_INCOMPATIBLE_WRITE_TYPE: {
    sqlState: '22KD3',
    message: 'Cannot write {field} as Avro: {reason}. Change the schema, or select and cast the columns to fit it.',
  },
  AVRO_CANNOT_WRITE_NULL_FIELD: {
    sqlState: '22004',
    message:
      'Cannot write a null to {name}, whose Avro type is {dataType}. Make that a union with "null", or fill in the nulls.',
  },
  AVRO_CANNOT_WRITE_VALUE: {
    sqlState: '22KD3',
    message:
      'Cannot write {value} to {name}, whose Avro type is {dataType}. Give a symbol of the enum, or the size of the fixed.',
  },
  AVRO_RECORD_TOO_LARGE: {
    sqlState: '54000',
    message: 'A row takes more than {limit} bytes as an Avro record. Spread its values over more rows.',
  },
  INVALID_COLUMN_NAME_AS_PATH: {
    sqlState: '46121',
    message:
      '{datasource} cannot hold a column called {columnName}. Rename it to letters, digits and "_", with no digit first.',
  },
} as const satisfies ConditionTable;
