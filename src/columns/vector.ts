import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import { childTypes, type DataType } from '../types/data-type.js';
import { storageOf, widthOf } from './storage.js';

/**
 * A column of a batch. It points into the heap and owns nothing.
 *
 * Row `i` is entry `codes[selection[i]]`, where either step may be absent (address 0), and both are arrays of u32.
 * So filters, joins and dictionaries move no values until an operator needs them. A vector with neither is flat.
 */
export interface Vector {
  readonly type: DataType;
  /** How many entries there are behind `values` and `validity`. */
  readonly size: number;
  /** Laid out by `storageOf(type)`. A null entry holds any number, but always a readable view or list. */
  readonly values: Address;
  /** A byte per entry, 1 for a value and 0 for null. Absent when no row is null. */
  readonly validity: Address;
  /** The elements of a list, or the fields of a struct with a row per entry. */
  readonly children: readonly Vector[];
  readonly codes: Address;
  /** Set with `codes`, and the same object for as long as the entries stay the same: work on them can be kept under it. */
  readonly dictionary: object | undefined;
  readonly selection: Address;
}

const NO_CHILDREN: readonly Vector[] = [];

export function flatVector(
  type: DataType,
  size: number,
  values: Address,
  validity: Address = 0,
  children: readonly Vector[] = NO_CHILDREN,
): Vector {
  return { type, size, values, validity, children, codes: 0, dictionary: undefined, selection: 0 };
}

/** Rows that are `codes` into the flat vector `entries`. A null row is the code of a null entry. */
export function dictionaryVector(entries: Vector, codes: Address, dictionary: object = entries): Vector {
  const { type, size, values, validity, children } = entries;
  return { type, size, values, validity, children, codes, dictionary, selection: 0 };
}

/** The entries behind a vector, whichever of them its rows use. */
export function entriesOf({ type, size, values, validity, children }: Vector): Vector {
  return flatVector(type, size, values, validity, children);
}

export function withSelection(vector: Vector, selection: Address): Vector {
  const { type, size, values, validity, children, codes, dictionary } = vector;
  return { type, size, values, validity, children, codes, dictionary, selection };
}

export function isFlat(vector: Vector): boolean {
  return vector.codes === 0 && vector.selection === 0;
}

/** Whether work done on the entries of one dictionary vector holds for the other. */
export function sameDictionary(left: Vector, right: Vector | undefined): boolean {
  return left.dictionary === right?.dictionary && left.size === right?.size && left.validity === right.validity;
}

export function nullVector(type: DataType, rows: number, arena: Arena): Vector {
  const zeros = arena.allocateFilled(rows * Math.max(1, widthOf(type)), 0);
  const children = childTypes(type).map((child) => nullVector(child, type.kind === 'struct' ? rows : 0, arena));
  return flatVector(type, rows, zeros, zeros, children);
}

/** The first row of the flat vector `single`, `rows` times. */
export function repeatVector(single: Vector, rows: number, arena: Arena): Vector {
  return dictionaryVector(single, arena.allocateFilled(rows * 4, 0));
}

/** Row `i` of the result is row `selection[i]` of the vector. */
export function selectRows(vector: Vector, selection: Address, rows: number, arena: Arena): Vector {
  return withSelection(vector, vector.selection ? gather(vector.selection, 4, selection, 0, rows, arena) : selection);
}

/** The vector from row `start` on. Nothing is copied. */
export function skipRows(vector: Vector, start: number): Vector {
  if (start === 0) return vector;
  if (vector.selection) return withSelection(vector, vector.selection + start * 4);
  if (vector.codes) return dictionaryVector(vector, vector.codes + start * 4, vector.dictionary);
  const { type, size, values, validity } = vector;
  const children = type.kind === 'struct' ? vector.children.map((child) => skipRows(child, start)) : vector.children;
  return flatVector(type, size - start, values + start * widthOf(type), validity && validity + start, children);
}

/** The entry of each row, as an array of u32; absent for a flat vector. */
export function entryIndexes(vector: Vector, rows: number, arena: Arena): Address {
  const { codes, selection } = vector;
  return codes && selection ? gather(codes, 4, selection, 0, rows, arena) : codes || selection;
}

/** The same rows with entry `i` for row `i`. Long strings and the children of nested values stay where they are. */
export function flatten(vector: Vector, rows: number, arena: Arena): Vector {
  if (isFlat(vector)) return vector;
  const { type, selection, codes } = vector;
  const validity = vector.validity && gather(vector.validity, 1, selection, codes, rows, arena);
  if (storageOf(type) !== 'struct') {
    const values = gather(vector.values, widthOf(type), selection, codes, rows, arena);
    return flatVector(type, rows, values, validity, vector.children);
  }
  const entries = entryIndexes(vector, rows, arena);
  const fields = vector.children.map((field) => selectRows(field, entries, rows, arena));
  return flatVector(type, rows, 0, validity, fields);
}

/** The elements of a flat list vector's rows, in order and without gaps. */
export function listElements(list: Vector, rows: number, arena: Arena): { elements: Vector; count: number } {
  const { kernels } = arena.heap;
  const count = kernels.countListElements(list.values, rows);
  const positions = arena.allocate(count * 4);
  kernels.listElementPositions(positions, list.values, rows);
  return { elements: selectRows(list.children[0], positions, count, arena), count };
}

function gather(
  source: Address,
  width: number,
  selection: Address,
  codes: Address,
  rows: number,
  arena: Arena,
): Address {
  const target = arena.allocate(rows * width);
  arena.heap.kernels.gather(target, source, width, selection, codes, rows);
  return target;
}
