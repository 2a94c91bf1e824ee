import type { Arena } from '../memory/arena.js';
import { BINARY, structField, structType } from '../types/data-type.js';
import { flatten, flatVector, type Vector } from './vector.js';
import { VIEW_BYTES } from './view-layout.js';

/** How Parquet and Arrow hold a variant that is not shredded. */
export const STORED_VARIANT = structType([structField('value', BINARY, false), structField('metadata', BINARY, false)]);

/** A flat column of `STORED_VARIANT`. No bytes are copied. */
export function splitVariants(column: Vector, rows: number, scratch: Arena): Vector {
  const variants = flatten(column, rows, scratch);
  const [values, metadata] = [scratch.allocate(rows * VIEW_BYTES), scratch.allocate(rows * VIEW_BYTES)];
  scratch.heap.kernels.variantSplit(values, metadata, variants.values, rows);
  const children = [values, metadata].map((views) => flatVector(BINARY, rows, views));
  return flatVector(STORED_VARIANT, rows, 0, variants.validity, children);
}
