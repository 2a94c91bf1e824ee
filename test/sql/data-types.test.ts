import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseDataType, parseSchema } from '../../src/sql/parse.js';
import { catalogString, sqlString } from '../../src/types/type-names.js';
import { arbitraryType } from '../support/arbitraries.js';
import { settings, settingsWith } from './outline.js';

test('every type is read back from both of its names', () => {
  fc.assert(
    fc.property(arbitraryType({ depth: 3 }), (type) => {
      expect(parseDataType(sqlString(type), settings)).toEqual(type);
      expect(parseDataType(catalogString(type), settings)).toEqual(type);
    }),
  );
});

test.each([
  ['Long', 'bigint'],
  ['real', 'float'],
  ['numeric', 'decimal(10,0)'],
  ['dec(5)', 'decimal(5,0)'],
  ['varchar(3)', 'string'],
  ['timestamp without time zone', 'timestamp_ntz'],
  ['interval hour to second', 'interval hour to second'],
  ['array<struct<>>', 'array<struct<>>'],
])('%s is %s', (text, name) => {
  expect(catalogString(parseDataType(text, settings))).toBe(name);
});

test('TIMESTAMP follows the setting', () => {
  const local = settingsWith({ 'spark.sql.timestampType': 'TIMESTAMP_NTZ' });
  expect(parseDataType('timestamp', local).kind).toBe('timestampNtz');
  expect(parseDataType('timestamp with local time zone', local).kind).toBe('timestamp');
});

test('a schema is a list of fields or a struct', () => {
  const expected = 'STRUCT<struct: INT NOT NULL, `b c`: STRING>';
  expect(sqlString(parseSchema("struct INT NOT NULL COMMENT 'x', `b c`: string", settings))).toBe(expected);
  expect(sqlString(parseSchema(expected, settings))).toBe(expected);
});

test.each([
  ['a strng', /UNSUPPORTED_DATATYPE.*nearest are STRING/],
  ['a int(3)', /UNSUPPORTED_DATATYPE/],
  ['a array', /INCOMPLETE_TYPE_DEFINITION.ARRAY/],
  ['a char', /DATATYPE_MISSING_SIZE/],
  ['a array<varchar(2)>', /UNSUPPORTED_CHAR_OR_VARCHAR_AS_STRING/],
  ['a decimal(39)', /DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION/],
  ['a decimal(3, 5)', /DECIMAL_SCALE_EXCEEDS_PRECISION/],
  ['a interval month to year', /PARSE_SYNTAX_ERROR/],
  ['first-name string', /INVALID_IDENTIFIER.*`first-name`/],
  ['größe int', /INVALID_IDENTIFIER.*`größe`/],
  ['a geometry', /UNSUPPORTED_FEATURE/],
])('the schema %s is refused', (text, message) => {
  expect(() => parseSchema(text, settings)).toThrow(message);
});
