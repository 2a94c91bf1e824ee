// Group, join and shuffle keys. Once normalised, two keys are equal exactly when their bytes are.
import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import { BINARY, type DataType, isFloating, isNested } from '../types/data-type.js';
import { validityOf } from './flags.js';
import { encodeRows, normalizeFloats } from './row-encoding.js';
import { storageOf, widthOf } from './storage.js';
import { flatten, flatVector, type Vector } from './vector.js';

export function normalizedType(type: DataType): DataType {
  return isNested(type) ? BINARY : type;
}

/** A flat column with -0 as 0, one NaN, zeros under each null, and nested values as their row encoding. */
export function normalizeKey(vector: Vector, rows: number, scratch: Arena): Vector {
  let flat = isNested(vector.type)
    ? flatVector(BINARY, rows, encodeRows([vector], rows, scratch).values, validityOf(vector, rows, scratch))
    : flatten(vector, rows, scratch);
  if (isFloating(flat.type)) flat = normalizeFloats(flat, rows, scratch);
  if (!flat.validity) return flat;
  const width = widthOf(flat.type);
  const values = scratch.allocate(rows * width);
  scratch.heap.kernels.zeroNulls(values, flat.values, width, flat.validity, rows);
  return flatVector(flat.type, rows, values, flat.validity);
}

/** A u32 for each row of normalised keys. */
export function hashKeys(keys: readonly Vector[], rows: number, scratch: Arena): Address {
  const hashes = scratch.allocateFilled(rows * 4, 0);
  for (const { type, values } of keys) {
    scratch.heap.kernels.hashColumn(hashes, values, widthOf(type), Number(storageOf(type) === 'view'), rows);
  }
  return hashes;
}
