// How the Murmur3 kernel is told about a flat column: five u32, of which the last two are for nested types.
//
//   | kind | values | validity | the children's descriptions | how many there are |
export const HASHED_BYTES = 20;
export const HASHED_VALUES = 4;
export const HASHED_VALIDITY = 8;
export const HASHED_CHILDREN = 12;
export const HASHED_CHILD_COUNT = 16;

export const HASH_I8 = 0;
export const HASH_I16 = 1;
export const HASH_I32 = 2;
export const HASH_I64 = 3;
export const HASH_F32 = 4;
export const HASH_F64 = 5;
export const HASH_WIDE_DECIMAL = 6;
export const HASH_CALENDAR_INTERVAL = 7;
export const HASH_VIEW = 8;
export const HASH_LIST = 9;
export const HASH_STRUCT = 10;
