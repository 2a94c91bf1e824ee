// Rows as bytes that compare, unsigned and from the left, as the rows do. No row's bytes begin another's.
//
//   a row       | marker | body | marker | body | …      a marker and a body for each column
//   integer     big-endian, with the sign bit flipped; zeros for a null
//   float       the same, and all bits flipped when negative
//   string      the bytes, with 0 and 1 written as ESCAPE 1 and ESCAPE 2, then END; nothing for a null
//   struct      a row of its fields
//   list        a row for each element, then END
//
// A descending column has every bit of its body flipped.

export const END = 0;
export const ESCAPE = 1;

export const NULL_FIRST = 1;
export const PRESENT = 2;
export const NULL_LAST = 3;
