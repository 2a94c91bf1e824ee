// A schema becomes a tree of nodes, which one kernel follows to decode a record and another to encode one. A node is
// eight u32, and its children lie side by side.
//
//   decoding  │ op │ argument │ children │ count │ values │ flags    │ used   │ capacity    │
//   encoding  │ op │ argument │ children │ count │ values │ validity │ branch │ null branch │
//
// A value is at its row's index in `values`. The elements of a list are rows of their own, of which `used` are taken. A
// branch of a union raises its row's byte in `flags`.

export const NODE_BYTES = 32;
export const NODE_ARGUMENT = 4;
export const NODE_CHILDREN = 8;
export const NODE_COUNT = 12;
export const NODE_VALUES = 16;
export const NODE_FLAGS = 20;
export const NODE_USED = 24;
export const NODE_CAPACITY = 28;
export const NODE_BRANCH = 24;
export const NODE_NULL_BRANCH = 28;

/** In place of a branch: there is no union, and so no number to write. */
export const NO_BRANCH = -1;
export const NULL_REFUSED = -2;

export const RECORD = 0;
export const BOOLEAN = 1;
export const FLOAT = 2;
export const DOUBLE = 3;
/** The argument is the size. */
export const FIXED = 4;
export const SKIP_FIXED = 5;
/** Its child is decoded from the `argument` bytes at `values`, and not from the record. */
export const DEFAULT = 6;
/** A branch that the reader's schema has no place for. */
export const UNRESOLVED = 7;
/** Only for encoding. The argument is the size of the fixed, or 0 for bytes. */
export const DECIMAL = 8;
export const UNION = 9;
/** From here on, a value starts with a varint. */
export const INT = 10;
export const LONG = 11;
export const LONG_AS_FLOAT = 12;
export const LONG_AS_DOUBLE = 13;
/** The argument is the number of symbols. In `values` the first is 1, and 0 is none. */
export const ENUM = 14;
export const BYTES = 15;
/** The argument is 1 if an element takes at least a byte. */
export const LIST = 16;
export const SKIP_LONG = 17;
export const SKIP_BYTES = 18;
export const SKIP_LIST = 19;

/** What a kernel reports: │ fault │ the node at fault │ the row, or the address after the last whole record │ */
export const REPORT_BYTES = 12;
export const REPORT_NODE = 4;
export const REPORT_PLACE = 8;

export const NO_FAULT = 0;
export const CUT_SHORT = 1;
export const BAD_NUMBER = 2;
export const BAD_LENGTH = 3;
export const BAD_CHOICE = 4;
export const TOO_DEEP = 5;
export const NOT_RESOLVED = 6;
/** The list's `capacity` has been set to what it needs. */
export const LIST_FULL = 7;
export const NULL_VALUE = 8;

/** Only a recursive schema allows data as deep as this. */
export const MAX_DEPTH = 2000;
/** Of one list, where the elements take no bytes and so a count is all there is. */
export const MAX_EMPTY_ELEMENTS = 0x1000000;
