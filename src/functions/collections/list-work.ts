// The steps that the functions of arrays and maps share.
import type { Batched } from '../../codegen/implementation.js';
import { VectorBuilder } from '../../columns/builder.js';
import { bothFlags, invertFlags, validityOf } from '../../columns/flags.js';
import { hashKeys, normalizeKey } from '../../columns/keys.js';
import { fieldOf, type Lists, listsOf, listsWith, pickRows, RANGE_BYTES } from '../../columns/lists.js';
import { storageOf, widthOf } from '../../columns/storage.js';
import { flatVector, listElements, type Vector } from '../../columns/vector.js';
import { sparkError } from '../../errors/spark-error.js';
import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import type { Workspace } from '../../memory/workspace.js';
import { BOOLEAN, NULL } from '../../types/data-type.js';

/** As in Spark. */
export const MAX_ELEMENTS = 2 ** 31 - 16;

export function tooManyElements(count: number | bigint): Error {
  return sparkError('COLLECTION_SIZE_LIMIT_EXCEEDED.PARAMETER', { numberOfElements: count, limit: MAX_ELEMENTS });
}

/** Flags the rows in which none of the columns is null. */
export function allPresent(columns: readonly Vector[], rows: number, scratch: Arena): Address {
  return columns.reduce((flags, column) => bothFlags(flags, validityOf(column, rows, scratch), rows, scratch), 0);
}

/** Implements a call whose first argument is a list. That counts as null where one of the first `strict` arguments is. */
export function overLists(
  compute: (lists: Lists, others: readonly Vector[], workspace: Workspace) => Vector,
  strict = Infinity,
): Batched {
  return {
    batch: (workspace) => (args, rows) => {
      const { scratch } = workspace;
      const present = allPresent(args.slice(1, strict), rows, scratch);
      return compute(listsOf(args[0], rows, scratch, present), args.slice(1), workspace);
    },
  };
}

/** Packs ranges of which only the lengths are known, and gives the number of their elements. */
export function packRanges(ranges: Address, rows: number, { heap: { kernels } }: Arena): number {
  const count = kernels.countListElements(ranges, rows);
  if (count > MAX_ELEMENTS) throw tooManyElements(count);
  kernels.packLists(ranges, ranges, rows, 0);
  return count;
}

/** The rows of several columns of one type, one column after another. */
export function stackColumns(parts: readonly { elements: Vector; count: number }[], scratch: Arena): Vector {
  const total = parts.reduce((sum, { count }) => sum + count, 0);
  const all = new VectorBuilder(parts[0].elements.type, scratch, total);
  for (const { elements, count } of parts) all.append(elements, count, scratch);
  return all.build();
}

/** The lists of each row, all of which are null in the same rows. */
export function listsTogether(columns: readonly Vector[], rows: number, scratch: Arena): Lists[] {
  const present = allPresent(columns, rows, scratch);
  return columns.map((column) => listsOf(column, rows, scratch, present));
}

/** Each row's lists, one after another. */
export function concatLists(parts: readonly Lists[], scratch: Arena): Lists {
  const [{ rows, validity }] = parts;
  const segments = scratch.allocate(rows * parts.length * RANGE_BYTES);
  const ranges = scratch.allocateFilled(rows * RANGE_BYTES, 0);
  let base = 0;
  parts.forEach((part, i) => {
    scratch.heap.kernels.placeSegments(segments + i * RANGE_BYTES, parts.length, ranges, part.ranges, base, rows);
    base += part.count;
  });
  packRanges(ranges, rows, scratch);
  const pieces = flatVector(NULL, rows * parts.length, segments, 0, [stackColumns(parts, scratch)]);
  return { rows, ranges, validity, ...listElements(pieces, rows * parts.length, scratch) };
}

/** Each row's lists side by side, the shorter ones filled up with nulls. */
export function zipLists(parts: readonly Lists[], scratch: Arena): Omit<Lists, 'elements'> & { columns: Vector[] } {
  const { kernels } = scratch.heap;
  const [{ rows, validity }] = parts;
  const ranges = scratch.allocateFilled(rows * RANGE_BYTES, 0);
  for (const part of parts) kernels.widenLists(ranges, part.ranges, rows);
  const count = packRanges(ranges, rows, scratch);
  const columns = parts.map((part) => {
    if (part.count === count) return part.elements;
    const indexes = scratch.allocate(count * 4);
    kernels.alignElements(indexes, ranges, part.ranges, rows);
    return pickRows(part.elements, indexes, count, scratch);
  });
  return { rows, ranges, validity, count, columns };
}

/** What the kernels take as the width of a normalised key. */
export function keyWidth({ type }: Vector): number {
  return storageOf(type) === 'view' ? 0 : widthOf(type);
}

/** Flags the elements that equal their row's value, which must not be null where the list has any. */
export function flagEqual({ rows, ranges, elements, count }: Lists, wanted: Vector, scratch: Arena): Address {
  const [keys, { values }] = [normalizeKey(elements, count, scratch), normalizeKey(wanted, rows, scratch)];
  const flags = scratch.allocate(count);
  scratch.heap.kernels.flagEqualElements(flags, ranges, keys.values, keys.validity, values, keyWidth(keys), rows);
  return flags;
}

/** Flags the indexes that are not -1. */
export function flagFound(indexes: Address, count: number, scratch: Arena): Address {
  const flags = scratch.allocate(count);
  scratch.heap.kernels.replaceMisses(scratch.allocate(count * 4), flags, indexes, count);
  return flags;
}

export interface Occurrences {
  /** Flags the elements that equal no earlier one in their list. Nulls are equal. */
  readonly isFirst: Address;
  /** For each of those the index of the last that equals it, and -1 for the others. */
  readonly lasts: Address;
}

export function occurrencesIn({ rows, ranges, elements, count }: Lists, scratch: Arena): Occurrences {
  const keys = normalizeKey(elements, count, scratch);
  const [lasts, slots] = [scratch.allocate(count * 4), scratch.allocateFilled(count * 16, 0)];
  const hashes = hashKeys([keys], count, scratch);
  scratch.heap.kernels.lastEqualElements(
    lasts,
    ranges,
    keys.values,
    keys.validity,
    keyWidth(keys),
    hashes,
    slots,
    rows,
  );
  return { lasts, isFirst: flagFound(lasts, count, scratch) };
}

/** Where the first occurrences in `both`, which is `left` and then another list, stand in either; -1 where they do not. */
export function matchSides(
  both: Lists,
  left: Lists,
  scratch: Arena,
): { isFirst: Address; inLeft: Address; inRight: Address } {
  const { isFirst, lasts } = occurrencesIn(both, scratch);
  const [inLeft, inRight] = [scratch.allocate(both.count * 4), scratch.allocate(both.count * 4)];
  scratch.heap.kernels.splitSides(inLeft, inRight, lasts, both.ranges, left.ranges, both.rows);
  return { isFirst, inLeft, inRight };
}

/** The answers to a search in each list. One that found nothing is null where the list is `inDoubt`. */
export function verdicts(
  { rows, validity }: Pick<Lists, 'rows' | 'validity'>,
  values: Address,
  found: Address,
  inDoubt: Address,
  scratch: Arena,
): Vector {
  const known = invertFlags(inDoubt, rows, scratch);
  scratch.heap.kernels.orFlags(known, known, found, rows);
  return flatVector(BOOLEAN, rows, values, bothFlags(known, validity, rows, scratch));
}

/** Flags the lists in which a value is null, of `values` with one for each element. */
export function listsWithNull(lists: Lists, values: Vector, scratch: Arena): Address {
  const present = validityOf(values, lists.count, scratch);
  return present
    ? listsWith(lists, invertFlags(present, lists.count, scratch), scratch)
    : scratch.allocateFilled(lists.rows, 0);
}

export function keysAndValues({ elements, count }: Lists, scratch: Arena): Vector[] {
  return [0, 1].map((field) => fieldOf(elements, field, count, scratch));
}
