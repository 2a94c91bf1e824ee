// A cursor tells a decoding kernel which bytes of a stream are in the heap. The kernel moves `next` past whole runs.
//
//   | next: u32 | end: u32 |

export const CURSOR_NEXT = 0;
export const CURSOR_END = 4;
export const CURSOR_BYTES = 8;

/** A kernel finishes the run that it has begun, so it may write this many values more than it was asked for. */
export const RUN_OVERRUN = 1088;

/** What a decoding kernel returns for a run that no writer can have meant. */
export const CORRUPT_RUN = -1;
