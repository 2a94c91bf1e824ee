// Flags are a byte per row, 0 or 1. As with validity, address 0 stands for all raised.
import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import { type Batch, keepRows } from './batch.js';
import { flatten, type Vector } from './vector.js';

export function bothFlags(left: Address, right: Address, rows: number, scratch: Arena): Address {
  if (!left || !right) return left || right;
  const flags = scratch.allocate(rows);
  scratch.heap.kernels.andFlags(flags, left, right, rows);
  return flags;
}

export function invertFlags(flags: Address, rows: number, scratch: Arena): Address {
  const inverted = scratch.allocateFilled(rows, 0);
  if (flags) scratch.heap.kernels.notFlags(inverted, flags, rows);
  return inverted;
}

/** Flags the rows that have a value. */
export function validityOf({ validity, selection, codes }: Vector, rows: number, scratch: Arena): Address {
  if (!validity || (!selection && !codes)) return validity;
  const flags = scratch.allocate(rows);
  scratch.heap.kernels.gather(flags, validity, 1, selection, codes, rows);
  return flags;
}

/** Flags the rows in which a boolean column is `wanted`, and not null. */
export function flagsWhere(vector: Vector, wanted: boolean, rows: number, scratch: Arena): Address {
  const { values, validity } = flatten(vector, rows, scratch);
  return bothFlags(wanted ? values : invertFlags(values, rows, scratch), validity, rows, scratch);
}

/** The rows whose flag is `wanted`. */
export function selectFlagged(batch: Batch, flags: Address, wanted: boolean, scratch: Arena): Batch {
  const selection = scratch.allocate(batch.rows * 4);
  const rows = scratch.heap.kernels.selectWhere(selection, flags, Number(wanted), batch.rows);
  return keepRows(batch, selection, rows, scratch);
}
