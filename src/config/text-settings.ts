import { flag, type Format } from './formats.js';

const spelledCollation: Format<string> = {
  expected: 'the name of a collation as `collation()` spells it',
  parse: (text) => (/^\w*$/.test(text) ? text : undefined),
};

/** Settings that change what functions make of strings and bytes. */
export const textSettings = {
  concatAsString: {
    key: 'spark.sql.function.concatBinaryAsString',
    format: flag,
    default: 'false',
    doc: 'Whether `concat` gives a string even where all its arguments are binary.',
  },
  eltAsString: {
    key: 'spark.sql.function.eltOutputAsString',
    format: flag,
    default: 'false',
    doc: 'Whether `elt` gives a string even where all its values are binary.',
  },
  base64InLines: {
    key: 'spark.sql.chunkBase64String.enabled',
    format: flag,
    default: 'true',
    doc: 'Whether `base64` breaks its text into lines of 76 characters.',
  },
  anyCharset: {
    key: 'spark.sql.legacy.javaCharsets',
    format: flag,
    default: 'false',
    doc: 'Whether `encode` and `decode` also take charsets of one byte a character, such as windows-1252.',
  },
  replacesBadCharacters: {
    key: 'spark.sql.legacy.codingErrorAction',
    format: flag,
    default: 'false',
    doc: 'Whether `encode` and `decode` put a stand-in for what they cannot convert. Otherwise that is an error.',
  },
  defaultCollation: {
    key: 'spark.sql.view.defaultCollation',
    format: spelledCollation,
    default: '',
    doc: "The collation of string literals and of casts to `STRING`. A view's `DEFAULT COLLATION` sets it for the view's text.",
  },
  regexColumnNames: {
    key: 'spark.sql.parser.quotedRegexColumnNames',
    format: flag,
    default: 'false',
    doc: 'Whether a name in backticks in a select list is a regular expression, which stands for the columns that it matches.',
  },
} as const;
