// Takes nested columns apart into leaves, each with the levels from which a reader puts them together again.
import { validityOf } from '../../../columns/flags.js';
import { splitVariants, STORED_VARIANT } from '../../../columns/variant-parts.js';
import { flatten, listElements, selectRows, skipRows, type Vector } from '../../../columns/vector.js';
import { sparkError } from '../../../errors/spark-error.js';
import type { Arena } from '../../../memory/arena.js';
import type { Address, Heap } from '../../../memory/heap.js';
import { childTypes, type DataType, type StructField } from '../../../types/data-type.js';
import { quoteName } from '../../../types/type-names.js';

/** Whole rows of one field: a slot for each entry, null and empty list at or above it, and the entries alone. */
export interface Shred {
  readonly slots: number;
  /** A byte a slot. Absent outside lists. */
  readonly repetitions: Address;
  /** A byte a slot. Absent when all are `defined`. */
  readonly definitions: Address;
  readonly repetition: number;
  readonly defined: number;
  readonly vector: Vector;
  readonly count: number;
}

/** Calls `visit` for each leaf of the column, in the order of the schema. No entry of a leaf is null. */
export function shredColumn(
  { name, dataType, nullable }: StructField,
  vector: Vector,
  rows: number,
  scratch: Arena,
  visit: (leaf: Shred) => void,
): void {
  function shred(type: DataType, isOptional: boolean, field: Shred): void {
    const present = withoutNulls(field, scratch);
    if (!isOptional && present.count < field.count)
      throw sparkError('NULL_IN_REQUIRED_COLUMN', { column: quoteName(name) });
    const own = isOptional ? present : field;
    if (type.kind === 'struct') {
      const { children } = flatten(own.vector, own.count, scratch);
      type.fields.forEach((child, i) => shred(child.dataType, child.nullable, { ...own, vector: children[i] }));
    } else if (type.kind === 'variant') {
      shred(STORED_VARIANT, false, { ...own, vector: splitVariants(own.vector, own.count, scratch) });
    } else if (type.kind === 'array' || type.kind === 'map') {
      shred(childTypes(type)[0], type.kind === 'array' && type.containsNull, elementsOf(own, scratch));
    } else visit(own);
  }
  const top = { slots: rows, repetitions: 0, definitions: 0, repetition: 0, defined: 0, vector, count: rows };
  shred(dataType, nullable, top);
}

function withoutNulls(field: Shred, scratch: Arena): Shred {
  const { kernels } = scratch.heap;
  let { vector, count, definitions } = field;
  let validity = validityOf(vector, count, scratch);
  if (validity && !kernels.holdsNull(validity, count)) validity = 0;
  if (validity) {
    const selection = scratch.allocate(count * 4);
    count = kernels.selectWhere(selection, validity, 1, count);
    vector = selectRows(vector, selection, count, scratch);
  }
  if (validity || definitions) {
    definitions = scratch.allocate(field.slots);
    kernels.defineEntries(definitions, field.definitions, field.slots, field.defined, validity);
  }
  return { ...field, definitions, defined: field.defined + 1, vector, count };
}

function elementsOf(list: Shred, scratch: Arena): Shred {
  const { repetition, defined } = list;
  const flat = flatten(list.vector, list.count, scratch);
  const { elements: vector, count } = listElements(flat, list.count, scratch);
  const repetitions = scratch.allocate(list.slots + count);
  const definitions = scratch.allocate(list.slots + count);
  const slots = scratch.heap.kernels.repeatEntries(
    repetitions,
    definitions,
    list.repetitions,
    list.definitions,
    list.slots,
    repetition,
    defined,
    flat.values,
  );
  return { slots, repetitions, definitions, repetition: repetition + 1, defined: defined + 1, vector, count };
}

/** The rows before and from the start of a row near the middle. Undefined if there is only one. */
export function halveShred(leaf: Shred, heap: Heap): [Shred, Shred] | undefined {
  const { slots, repetitions, definitions, defined } = leaf;
  let cut = slots >>> 1;
  if (repetitions) {
    const levels = heap.slice(repetitions, slots);
    cut = Math.max(levels.indexOf(0, cut), 0) || levels.lastIndexOf(0, cut);
  }
  if (cut === 0) return undefined;
  const count = definitions ? heap.slice(definitions, cut).filter((level) => level === defined).length : cut;
  const rest = {
    slots: slots - cut,
    repetitions: repetitions && repetitions + cut,
    definitions: definitions && definitions + cut,
    vector: skipRows(leaf.vector, count),
    count: leaf.count - count,
  };
  return [
    { ...leaf, slots: cut, count },
    { ...leaf, ...rest },
  ];
}
