import { flatten, type Vector } from '../columns/vector.js';
import { VIEW_BYTES, VIEW_INLINE_BYTES } from '../columns/view-layout.js';
import type { Arena } from '../memory/arena.js';
import { Tape } from './tape.js';

/** A record for each row of a string column. A null has the fault of a blank text. With `wrapsObjects`, an object counts as an array of one. */
export function parseTexts(texts: Vector, rows: number, allowed: number, scratch: Arena, wrapsObjects = false): Tape {
  const { kernels } = scratch.heap;
  const { values, validity } = flatten(texts, rows, scratch);
  const tape = new Tape(allowed, rows, scratch);
  const textBytes = kernels.countLongStringBytes(values, VIEW_BYTES, rows) + rows * VIEW_INLINE_BYTES;
  tape.parse(textBytes, rows, () =>
    kernels.jsonParseTexts(tape.parser, tape.roots, tape.records, rows, values, validity, wrapsObjects),
  );
  return tape;
}
