// A value is a tag and what that tag calls for. Numbers are little-endian, and a count takes seven bits a byte.
// Object files hold this format, so a change to it needs a new version in `stored-records.ts`.
//
//   [ 'tea', 7 ]      │ SHORT_ARRAY + 2 │ SHORT_TEXT + 3 │ t e a │ SMALL_INTEGER + 7 │
//   { x: 1, y: 300 }  │ SHAPED │ the shape's id │ SMALL_INTEGER + 1 │ INT16 │ 2c 01 │

export const UNDEFINED = 0;
export const NULL = 1;
export const FALSE = 2;
export const TRUE = 3;
export const INT16 = 4;
export const INT32 = 5;
export const DOUBLE = 6;
export const INT64 = 7;
/** A count, and that many characters of signed hexadecimal. */
export const BIG_INTEGER = 8;
/** A count of bytes, and the bytes. */
export const LATIN1 = 9;
export const UTF16 = 10;
/** A count, and the elements. */
export const ARRAY = 11;
export const INT32_ARRAY = 12;
export const DOUBLE_ARRAY = 13;
export const SET = 14;
export const MAP = 15;
/** An array with holes, or a regular expression's match: the length, and named fields. */
export const ARRAY_WITH_FIELDS = 16;
export const DATE = 17;
/** The type, a count of bytes, and the bytes. */
export const BINARY = 18;
/** A shape's id, and a value for each of its fields. */
export const SHAPED = 19;
/** A class's id, and named fields: a count, then names and values in turn. */
export const NAMED = 20;
/** A shape's id, the packed data, and named fields. */
export const PACKED = 21;

// These have their length, or their value, added to them.
export const SHORT_ARRAY = 32;
export const SHORT_TEXT = 64;
export const SMALL_INTEGER = 128;
