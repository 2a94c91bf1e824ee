// A regular expression as the kernel runs it. A program is a row of instructions, followed by its sets and literals:
//
//   instruction  | operation | a | b | c |          four i32; a place in the program counts bytes from its start
//   set          | a flag for each byte value | count | first, last | first, last | …     the ranges lie beyond ASCII
export const INSTRUCTION_BYTES = 16;
export const SET_RANGE_COUNT = 256;
export const SET_RANGES = 260;

/** The `b` bytes at `a`. */
export const OP_BYTES = 0;
/** From `b` to `c` characters of the set `a`: as many as there are, then fewer and fewer. */
export const OP_RUN = 1;
/** The same, but none is given back. */
export const OP_POSSESSIVE_RUN = 2;
/** Goes on at `a`, and if that fails, at `b`. */
export const OP_FORK = 3;
export const OP_JUMP = 4;
/** Register `a` takes the position, until the machine backtracks. */
export const OP_SAVE = 5;
/** In the same way, register `a` takes the value of register `b`. */
export const OP_COPY = 6;
/** Goes to `a` if the position is that in register `b`. */
export const OP_JUMP_IF_AT = 7;
/** Register `a` takes the position, and the next one the height of the stack. */
export const OP_MARK = 8;
/** Forgets the choices since the mark `a`. With `b` it also returns to the mark's position. */
export const OP_CUT = 9;
/** Steps back over `b` characters, then over more and more, up to `c`. */
export const OP_BEHIND = 10;
export const OP_ANCHOR = 11;
/** The edge of a word made of the set `a`, or with `b` any other place. */
export const OP_BOUNDARY = 12;
/** The text between the registers `a` and `a + 1`. With `b`, the case of ASCII letters does not count. */
export const OP_REPEAT_GROUP = 13;
/** Fails if loop number `a` has been at this position before, where the machine keeps track. */
export const OP_VISIT = 14;
export const OP_FAIL = 15;
export const OP_MATCH = 16;

// Operand `a` of an anchor. With `b`, only a line feed ends a line.
export const AT_START = 0;
export const AT_END = 1;
export const AT_LINE_START = 2;
export const AT_LINE_END = 3;
export const AT_LAST_LINE_END = 4;
export const AT_PREVIOUS_MATCH = 5;

// Why the machine stopped. After any but the first, it goes on when it is called again.
export const SEARCH_DONE = 0;
export const SEARCH_PAUSED = 1;
export const SEARCH_STACK_FULL = 2;
export const SEARCH_SPANS_FULL = 3;

// The words of a machine. A span is the addresses at which a group starts and ends, both 0 if it took no part.
export const MACHINE_PROGRAM = 0;
/** A flag for each byte that a match can start with, or 0 for any. */
export const MACHINE_FIRST_BYTES = 1;
/** Bytes that every match holds. */
export const MACHINE_NEEDLE = 2;
export const MACHINE_NEEDLE_LENGTH = 3;
export const MACHINE_NEEDLE_IS_PREFIX = 4;
export const MACHINE_IS_ANCHORED = 5;
/** The first registers are spans: that of the whole match, those that are wanted, and those that the pattern repeats. */
export const MACHINE_REGISTERS = 6;
export const MACHINE_GROUP_BYTES = 7;
export const MACHINE_WANTED_BYTES = 8;
/** The most matches of a row. */
export const MACHINE_LIMIT = 9;
export const MACHINE_SKIPS_EMPTY_START = 10;
export const MACHINE_STACK = 11;
export const MACHINE_STACK_BYTES = 12;
export const MACHINE_SPANS = 13;
export const MACHINE_SPANS_BYTES = 14;
export const MACHINE_SPANS_USED = 15;
/** A bit for each loop and position of the current search, or 0. */
export const MACHINE_VISITS = 16;
export const MACHINE_ROW = 17;
// Where it stopped. The position is 0 between two rows.
export const MACHINE_POSITION = 18;
export const MACHINE_PLACE = 19;
export const MACHINE_HEIGHT = 20;
export const MACHINE_PREVIOUS_END = 21;
export const MACHINE_WORDS = 22;
