// A block is a batch at rest: one stretch of bytes without absolute addresses, so one copy moves it anywhere.
//
//   | per vector, parents first: rows, validity, values, bytes of long strings | the buffers, 16-byte aligned |
//
// The header's fields are u32, and its offsets count from the block's start. The reader supplies the types.
import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import { childTypes, type DataType } from '../types/data-type.js';
import type { Batch } from './batch.js';
import { storageOf, widthOf } from './storage.js';
import { flatten, flatVector, listElements, type Vector } from './vector.js';
import { VIEW_BYTES } from './view-layout.js';

const HEADER_BYTES = 16;

/** One vector of the block, with the sizes that are known before any byte is placed. */
interface Part {
  readonly vector: Vector;
  readonly rows: number;
  readonly stringBytes: number;
}

/** A batch that has been measured, so that the caller can choose where its block goes. */
export interface BlockDraft {
  readonly bytes: number;
  writeTo(block: Address): void;
}

const aligned = (bytes: number): number => Math.ceil(bytes / 16) * 16;

export function draftBlock(batch: Batch, scratch: Arena): BlockDraft {
  const parts: Part[] = [];
  for (const column of batch.columns) collectParts(column, batch.rows, parts, scratch);
  let bytes = parts.length * HEADER_BYTES;
  for (const { vector, rows, stringBytes } of parts) {
    bytes += aligned(vector.validity ? rows : 0) + aligned(rows * widthOf(vector.type)) + aligned(stringBytes);
  }
  return { bytes, writeTo: (block) => writeParts(parts, block, scratch) };
}

function collectParts(vector: Vector, rows: number, parts: Part[], scratch: Arena): void {
  const storage = storageOf(vector.type);
  const flat =
    storage === 'view' || storage === 'list' || storage === 'struct' ? flatten(vector, rows, scratch) : vector;
  const stringBytes = storage === 'view' ? scratch.heap.kernels.countLongStringBytes(flat.values, VIEW_BYTES, rows) : 0;
  parts.push({ vector: flat, rows, stringBytes });
  if (storage === 'struct') {
    for (const field of flat.children) collectParts(field, rows, parts, scratch);
  } else if (storage === 'list') {
    const { elements, count } = listElements(flat, rows, scratch);
    collectParts(elements, count, parts, scratch);
  }
}

function writeParts(parts: readonly Part[], block: Address, { heap }: Arena): void {
  const { kernels } = heap;
  let offset = parts.length * HEADER_BYTES;
  parts.forEach(({ vector, rows, stringBytes }, index) => {
    const { selection, codes } = vector;
    const width = widthOf(vector.type);
    const validity = vector.validity && offset;
    const values = offset + aligned(validity ? rows : 0);
    const strings = values + aligned(rows * width);
    if (validity) kernels.gather(block + validity, vector.validity, 1, selection, codes, rows);
    if (storageOf(vector.type) === 'list') kernels.packLists(block + values, vector.values, rows, 0);
    else kernels.gather(block + values, vector.values, width, selection, codes, rows);
    if (stringBytes > 0) kernels.moveLongStrings(block + values, VIEW_BYTES, rows, block + strings, block);
    const header = (block + index * HEADER_BYTES) >>> 2;
    heap.u32[header] = rows;
    heap.u32[header + 1] = validity;
    heap.u32[header + 2] = values;
    heap.u32[header + 3] = stringBytes;
    offset = strings + aligned(stringBytes);
  });
}

/** The batch in a block. It points into the block; only the views of long strings are copied, to make them absolute. */
export function readBlock(block: Address, rows: number, types: readonly DataType[], scratch: Arena): Batch {
  const { u32, kernels } = scratch.heap;
  let header = block >>> 2;
  function readVector(type: DataType): Vector {
    const size = u32[header++];
    const validity = u32[header++];
    let values = block + u32[header++];
    if (u32[header++] > 0) {
      const relative = values;
      values = scratch.allocate(size * widthOf(type));
      kernels.rebaseViews(values, relative, size, block);
    }
    return flatVector(type, size, values, validity && block + validity, childTypes(type).map(readVector));
  }
  return { rows, columns: types.map(readVector) };
}
