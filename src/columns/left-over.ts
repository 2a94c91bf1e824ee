import type { Arena } from '../memory/arena.js';
import type { Value } from '../types/value.js';
import { widthOf } from './storage.js';
import { vectorOf } from './values.js';
import type { Vector } from './vector.js';

/**
 * Completes a flat vector that is not nested. Its validity has `mark` in the rows that a kernel has left, and `compute`
 * gives their values.
 */
export function fillLeftOver(
  vector: Vector,
  mark: number,
  scratch: Arena,
  compute: (rows: readonly number[]) => Value[],
): Vector {
  const { type, size, values, validity } = vector;
  const { kernels, bytes } = scratch.heap;
  const selection = scratch.allocate(size * 4);
  const rows = Array.from(
    new Uint32Array(bytes.buffer, selection, kernels.selectWhere(selection, validity, mark, size)),
  );
  const results = compute(rows);
  const [source, width] = [vectorOf(type, results, scratch).values, widthOf(type)];
  rows.forEach((row, i) => {
    kernels.copyBytes(values + row * width, source + i * width, width);
    bytes[validity + row] = Number(results[i] !== null);
  });
  return vector;
}
