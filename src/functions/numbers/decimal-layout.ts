// The room that a decimal kernel is given. It leaves its 128-bit result at the start.
//
//   0        16          80          144         208
//   | result | a natural | a natural | a natural |

export const RESULT_BYTES = 16;
/** A count and 15 limbs. The longest number, a dividend of 82 digits, takes 10 while it is being divided. */
export const NATURAL_BYTES = 64;
export const WORK_BYTES = 208;

// How a quotient is rounded.
export const TOWARD_ZERO = 0;
export const HALF_UP = 1;
export const HALF_EVEN = 2;
export const FLOOR = 3;
export const CEILING = 4;
