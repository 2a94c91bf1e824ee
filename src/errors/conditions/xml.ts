import type { ConditionTable } from '../condition.js';

/** XML files and functions. */
export const xmlConditions = {
  XML_ROW_TAG_MISSING: {
    sqlState: '42KDF',
    message: 'Set the option "rowTag" to the name of the element that is a row, such as book for <book>…</book>.',
  },
  'FAILED_READ_FILE.XML_LIMIT': {
    sqlState: 'KD001',
    message:
      'The XML at {place} passes a limit: {limit}. Look for a tag or a comment that is never closed, and check that ' +
      'the option "rowTag" names the element that is a row.',
  },
  'FAILED_READ_FILE.XML_OTHER_ENCODING': {
    sqlState: 'KD001',
    message:
      'The file {path} {problem}. Set the option "encoding" to what it is in, or to UTF-8 to read what is not as U+FFFD.',
  },
  XML_TOO_MANY_FIELDS: {
    sqlState: '54011',
    message:
      'The XML has more than {limit} different elements and attributes. If their names are data, give a schema that ' +
      'reads their parent as MAP<STRING, …>.',
  },
  INVALID_XML_SCHEMA_MAP_TYPE: {
    sqlState: '22032',
    message: 'The schema {xmlSchema} has a map whose keys are not strings. The names of elements always are.',
  },
  'DATATYPE_MISMATCH.INVALID_XML_MAP_KEY_TYPE': {
    sqlState: '42K09',
    message: 'Cannot resolve "{sqlExpr}": {schema} has a map whose keys are not strings, as names in XML always are.',
  },
  'DATATYPE_MISMATCH.INVALID_XML_SCHEMA': {
    sqlState: '42K09',
    message: 'Cannot resolve "{sqlExpr}": an element is read as a struct, not as {schema}.',
  },
  INVALID_XML_NAME: {
    sqlState: '42602',
    message: 'XML cannot have an element or an attribute named {name}. Rename the column, the field or the key.',
  },
  INVALID_XML_CHARACTER: {
    sqlState: '22021',
    message: 'XML cannot hold the control character {character}. Remove it first, as with regexp_replace.',
  },
  INVALID_XML_DOCUMENT: {
    sqlState: '2200M',
    message: 'The XML is malformed at character {position}: {reason}. It starts: {xml}',
  },
  INVALID_XPATH: {
    sqlState: '42601',
    message: "The XPath '{path}' is not valid: {reason}.",
  },
} as const satisfies ConditionTable;
