// Arrays and maps as ranges over one column of elements. Work on them moves indexes, and values only when it must.
import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import type { DataType } from '../types/data-type.js';
import { bothFlags, selectFlagged, validityOf } from './flags.js';
import {
  entryIndexes,
  flatten,
  flatVector,
  listElements,
  nullVector,
  selectRows,
  skipRows,
  type Vector,
} from './vector.js';

export const RANGE_BYTES = 8;

/** Packed lists: their elements lie in order and without gaps from row 0 of `elements`, and a null list has none. */
export interface Lists {
  readonly rows: number;
  readonly ranges: Address;
  readonly validity: Address;
  readonly elements: Vector;
  readonly count: number;
}

/** `present` flags the rows that count, if others are to be null as well. */
export function listsOf(vector: Vector, rows: number, scratch: Arena, present: Address = 0): Lists {
  const { kernels, u32 } = scratch.heap;
  const flat = flatten(vector, rows, scratch);
  const validity = bothFlags(flat.validity, present, rows, scratch);
  const ranges = scratch.allocate(rows * RANGE_BYTES);
  kernels.emptyNullLists(ranges, flat.values, validity, rows);
  const total = kernels.countListElements(ranges, rows);
  const { elements, count } =
    total > 0 && kernels.arePacked(ranges, rows)
      ? { elements: skipRows(flat.children[0], u32[ranges >>> 2]), count: total }
      : listElements({ ...flat, values: ranges }, rows, scratch);
  kernels.packLists(ranges, ranges, rows, 0);
  return { rows, ranges, validity, elements, count };
}

export function listVector(
  type: DataType,
  { rows, ranges, validity }: Pick<Lists, 'rows' | 'ranges' | 'validity'>,
  elements: Vector,
): Vector {
  return flatVector(type, rows, ranges, validity, [elements]);
}

type Ranges = Pick<Lists, 'rows' | 'ranges' | 'count'>;

/** The row of each element, as u32. */
export function ownersOf({ rows, ranges, count }: Ranges, scratch: Arena): Address {
  const owners = scratch.allocate(count * 4);
  scratch.heap.kernels.listOwners(owners, ranges, rows);
  return owners;
}

/** The position of each element in its list, as u32. */
export function positionsOf({ rows, ranges, count }: Ranges, scratch: Arena): Address {
  const positions = scratch.allocate(count * 4);
  scratch.heap.kernels.listPositions(positions, ranges, rows);
  return positions;
}

export function keepElements(lists: Lists, flags: Address, scratch: Arena): Lists {
  if (!flags) return lists;
  const ranges = scratch.allocate(lists.rows * RANGE_BYTES);
  scratch.heap.kernels.countFlaggedElements(ranges, lists.ranges, flags, lists.rows);
  const kept = selectFlagged({ rows: lists.count, columns: [lists.elements] }, flags, true, scratch);
  return { ...lists, ranges, elements: kept.columns[0], count: kept.rows };
}

/** Flags the lists that have a flagged element. */
export function listsWith({ rows, ranges, count }: Ranges, flags: Address, scratch: Arena): Address {
  const found = scratch.allocate(rows);
  scratch.heap.kernels.flagListsWith(found, ranges, flags || scratch.allocateFilled(count, 1), rows);
  return found;
}

/** The same rows, with null in those that are not flagged. */
export function nullUnless(vector: Vector, flags: Address, rows: number, scratch: Arena): Vector {
  if (!flags) return vector;
  const { type, values, validity, children } = flatten(vector, rows, scratch);
  return flatVector(type, rows, values, bothFlags(validity, flags, rows, scratch), children);
}

/** Like `selectRows`, where the index -1 gives null. */
export function pickRows(vector: Vector, indexes: Address, rows: number, scratch: Arena): Vector {
  const [selection, flags] = [scratch.allocate(rows * 4), scratch.allocate(rows)];
  const found = scratch.heap.kernels.replaceMisses(selection, flags, indexes, rows);
  if (found === 0) return nullVector(vector.type, rows, scratch);
  return nullUnless(selectRows(vector, selection, rows, scratch), found < rows ? flags : 0, rows, scratch);
}

/** One field of each row of a struct column. It is null where the struct is. */
export function fieldOf(structs: Vector, index: number, rows: number, scratch: Arena): Vector {
  const entries = entryIndexes(structs, rows, scratch);
  const field = entries ? selectRows(structs.children[index], entries, rows, scratch) : structs.children[index];
  return nullUnless(field, validityOf(structs, rows, scratch), rows, scratch);
}
