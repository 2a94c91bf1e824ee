// A variant in a column is the two byte strings of Parquet's variant encoding, one behind the other:
//
//   metadata   | version, offset width | number of names | offset of each name, and of their end | names |
//   value      | header | … |
//
// A header's low two bits are the basic type, and the other six belong to that type. All numbers are little-endian.
//
//   object     | header | count | id of each name, in the names' order | offset of each value, and of their end | values |
//   array      | header | count | offset of each value, and of their end | values |

export const VERSION = 1;
export const MAX_SHORT_STRING = 63;
/** Spark's limit, for the metadata and for the value. */
export const MAX_VARIANT_BYTES = 134_217_728;
export const MAX_VARIANT_DEPTH = 1000;
/** What the kernel that builds variants needs, besides its notes on each token. */
export const BUILD_WORK_BYTES = 2048;

// The basic types.
export const PRIMITIVE = 0;
export const SHORT_STRING = 1;
export const OBJECT = 2;
export const ARRAY = 3;

// The primitive types.
export const NULL = 0;
export const TRUE = 1;
export const FALSE = 2;
export const INT8 = 3;
export const INT16 = 4;
export const INT32 = 5;
export const INT64 = 6;
export const DOUBLE = 7;
export const DECIMAL4 = 8;
export const DECIMAL8 = 9;
export const DECIMAL16 = 10;
export const DATE = 11;
export const TIMESTAMP = 12;
export const TIMESTAMP_NTZ = 13;
export const FLOAT = 14;
export const BINARY = 15;
export const LONG_STRING = 16;
export const TIME = 17;
export const UUID = 20;
