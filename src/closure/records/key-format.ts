// Equal keys have equal bytes, and the bytes sort as the keys do. Types sort in the order of their tags.
//
//   number   the double, big-endian, with its sign bit flipped, and all its bits if it is negative
//   bigint   the number of bytes and the bytes, all inverted if it is negative
//   string   each UTF-16 unit, then END:   0 to 1 as  01 xx   │ to 7f as  xx   │ to 3fff as  8x xx   │ else  c0 xx xx
//   array    the elements, then END
//   object   names and values in turn, in the order of the names, then END
//   Map, Set the entries in the order of their bytes, then END

/** Below every tag and every unit of a string, so that what is shorter sorts first. */
export const END = 0;
export const NULL = 1;
export const UNDEFINED = 2;
export const FALSE = 3;
export const TRUE = 4;
export const NUMBER = 5;
export const NEGATIVE_BIGINT = 6;
export const BIGINT = 7;
export const STRING = 8;
export const DATE = 9;
/** The bytes as a string, then the type. */
export const BYTES = 10;
export const ARRAY = 11;
/** The type, then the elements. */
export const TYPED_ARRAY = 12;
export const SET = 13;
export const MAP = 14;
export const OBJECT = 15;
/** The class's id, then the fields. */
export const INSTANCE = 16;
/** The class's id, the packed data, the fields, and the id of the header's shape. */
export const PACKED = 17;

export const ESCAPE = 1;
export const TWO_BYTE_UNIT = 0x80;
export const THREE_BYTE_UNIT = 0xc0;
export const LEAST_THREE_BYTE_UNIT = 0x4000;
/** Stands for a bigint's length when that follows in four bytes. */
export const LONG_BIGINT = 0xff;
