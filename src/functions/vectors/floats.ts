// Arrays of floats, read where they lie in the heap.
import { flatten, listElements, type Vector } from '../../columns/vector.js';
import { sparkError } from '../../errors/spark-error.js';
import type { Arena } from '../../memory/arena.js';
import type { Expression } from '../../plan/expression.js';
import { quoteName } from '../../types/type-names.js';
import { wrongArgument } from '../coercion.js';
import type { CallSite } from '../definition.js';

export interface Floats {
  /** A window onto the scratch arena. */
  readonly values: Float32Array;
  readonly hasNull: boolean;
}

/** As in Spark, nothing is cast to a vector. */
export function vectorArgument(args: readonly Expression[], index: number, site: CallSite): Expression {
  const { type } = args[index];
  if (type.kind === 'array' && type.elementType.kind === 'float') return args[index];
  throw wrongArgument(args, index, '"ARRAY<FLOAT>"', site);
}

export function floatsOf(column: Vector, rows: number, scratch: Arena): (Floats | null)[] {
  const { bytes, u32 } = scratch.heap;
  const lists = flatten(column, rows, scratch);
  const { elements, count } = listElements(lists, rows, scratch);
  const { values, validity } = flatten(elements, count, scratch);
  let end = 0;
  return Array.from({ length: rows }, (_, row) => {
    const [start, length] = [end, u32[(lists.values >>> 2) + 2 * row + 1]];
    end += length;
    if (lists.validity && bytes[lists.validity + row] === 0) return null;
    const hasNull = validity !== 0 && scratch.heap.slice(validity + start, length).includes(0);
    return { values: new Float32Array(bytes.buffer, values + 4 * start, length), hasNull };
  });
}

export function requireSameDimension(name: string, left: ArrayLike<number>, right: ArrayLike<number>): void {
  if (left.length === right.length) return;
  const details = { functionName: quoteName(name), leftDim: left.length, rightDim: right.length };
  throw sparkError('VECTOR_DIMENSION_MISMATCH', details);
}
