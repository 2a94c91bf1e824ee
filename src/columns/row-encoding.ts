// Writes the order-preserving encoding that `row-encoding-layout.ts` describes.
import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import { BINARY, isFloating } from '../types/data-type.js';
import { fieldOf, type Lists } from './lists.js';
import { NULL_FIRST, NULL_LAST } from './row-encoding-layout.js';
import { sortWithinLists } from './sort-lists.js';
import { storageOf, widthOf } from './storage.js';
import { flatten, flatVector, listElements, selectRows, type Vector } from './vector.js';
import { VIEW_BYTES } from './view-layout.js';

export interface Direction {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface Encoding {
  /** Ascending with nulls first for any column left out. */
  readonly directions?: readonly Direction[];
  /** For a value that is to be decoded. In a key, -0 is 0 and a map's entries are sorted. */
  readonly keepNegativeZero?: boolean;
}

/** One column's share of the rows: `fixedBytes` each, and whatever it has added to their lengths. */
interface ColumnEncoder {
  readonly fixedBytes: number;
  write(cursors: Address, nullMarker: number, descending: number): void;
}

/** A flat binary vector with the encoding of each row. */
export function encodeRows(columns: readonly Vector[], rows: number, scratch: Arena, encoding: Encoding = {}): Vector {
  const views = scratch.allocate(rows * VIEW_BYTES);
  scratch.heap.kernels.viewsOfRows(views, encodeToBounds(columns, rows, scratch, encoding), rows);
  return flatVector(BINARY, rows, views);
}

/** A flat column of floats in which equal values have equal bits. */
export function normalizeFloats(flat: Vector, rows: number, scratch: Arena, keepNegativeZero = false): Vector {
  const width = widthOf(flat.type);
  const values = scratch.allocate(rows * width);
  scratch.heap.kernels.normalizeFloats(values, flat.values, width, Number(keepNegativeZero), rows);
  return flatVector(flat.type, rows, values, flat.validity);
}

/** Gives the `rows + 1` addresses between which the rows lie. */
function encodeToBounds(columns: readonly Vector[], rows: number, scratch: Arena, encoding: Encoding): Address {
  const { kernels } = scratch.heap;
  const lengths = scratch.allocateFilled(rows * 4, 0);
  const encoders = columns.map((column) => measure(flatten(column, rows, scratch), rows, lengths, scratch, encoding));
  const fixedBytes = encoders.reduce((sum, encoder) => sum + encoder.fixedBytes, 0);
  const bounds = scratch.allocate((rows + 1) * 4);
  kernels.placeRows(
    bounds,
    lengths,
    fixedBytes,
    scratch.allocate(kernels.sumLengths(lengths, rows) + rows * fixedBytes),
    rows,
  );
  const cursors = lengths;
  kernels.copyBytes(cursors, bounds, rows * 4);
  encoders.forEach((encoder, i) => {
    const { descending = false, nullsFirst = true } = encoding.directions?.[i] ?? {};
    encoder.write(cursors, nullsFirst ? NULL_FIRST : NULL_LAST, Number(descending));
  });
  return bounds;
}

/** Maps with the same entries are one key, whatever the order of those. */
function entriesByKey(maps: Lists, scratch: Arena): Vector {
  const { elements, count } = maps;
  const keys = fieldOf(elements, 0, count, scratch);
  const order = sortWithinLists(maps, (leading) => encodeRows([...leading, keys], count, scratch), scratch);
  return selectRows(elements, order, count, scratch);
}

function measure(
  flat: Vector,
  rows: number,
  lengths: Address,
  scratch: Arena,
  { keepNegativeZero }: Encoding,
): ColumnEncoder {
  const { kernels } = scratch.heap;
  const { type, validity } = flat;
  const storage = storageOf(type);
  if (storage === 'view') {
    kernels.measureStrings(lengths, flat.values, validity, rows);
    return {
      fixedBytes: 1,
      write: (cursors, ...order) => kernels.encodeStrings(cursors, flat.values, validity, rows, ...order),
    };
  }
  if (storage === 'list' || storage === 'struct') {
    const lists = storage === 'list' ? scratch.allocate(rows * widthOf(type)) : 0;
    if (lists) kernels.packLists(lists, flat.values, rows, 0);
    const list = lists ? listElements(flat, rows, scratch) : undefined;
    const sortsEntries = list && type.kind === 'map' && !keepNegativeZero;
    const elements = sortsEntries ? entriesByKey({ ...list, rows, ranges: lists, validity }, scratch) : list?.elements;
    const inner = encodeToBounds(elements ? [elements] : flat.children, list?.count ?? rows, scratch, {
      keepNegativeZero,
    });
    kernels.measureNested(lengths, inner, lists, validity, rows);
    return {
      fixedBytes: 1,
      write: (cursors, ...order) => kernels.encodeNested(cursors, inner, lists, validity, rows, ...order),
    };
  }
  const [width, isFloat] = [widthOf(type), isFloating(type)];
  const { values } = isFloat ? normalizeFloats(flat, rows, scratch, keepNegativeZero) : flat;
  return {
    fixedBytes: 1 + width,
    write: (cursors, ...order) =>
      kernels.encodeFixed(cursors, values, width, Number(isFloat), validity, rows, ...order),
  };
}
