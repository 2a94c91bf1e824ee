// Reads the encoding of `row-encoding-layout.ts` back, a column at a time. Only nested keys and states need that.
import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import { childTypes, type DataType, isFloating } from '../types/data-type.js';
import { END, ESCAPE, PRESENT } from './row-encoding-layout.js';
import { storageOf, widthOf } from './storage.js';
import { flatten, flatVector, type Vector } from './vector.js';
import { VIEW_ADDRESS_OFFSET, VIEW_BYTES, VIEW_INLINE_BYTES, VIEW_INLINE_OFFSET } from './view-layout.js';

const SIGN = 0x80;

/** The column that was encoded, alone and ascending, into the binary column `encoded`. */
export function decodeColumn(encoded: Vector, type: DataType, rows: number, scratch: Arena): Vector {
  const { bytes, view } = scratch.heap;
  const { values, validity } = flatten(encoded, rows, scratch);
  const cursors = new Uint32Array(rows);
  for (let row = 0, at = values; row < rows; row++, at += VIEW_BYTES) {
    if (validity && !bytes[validity + row]) continue;
    const isInline = view.getUint32(at, true) <= VIEW_INLINE_BYTES;
    cursors[row] = isInline ? at + VIEW_INLINE_OFFSET : view.getUint32(at + VIEW_ADDRESS_OFFSET, true);
  }
  return decodeAt(cursors, type, scratch);
}

/** Reads a value at each cursor, and moves that past it. A cursor of 0 gives null. */
function decodeAt(cursors: Uint32Array, type: DataType, scratch: Arena): Vector {
  const { bytes } = scratch.heap;
  const [rows, storage] = [cursors.length, storageOf(type)];
  const validity = scratch.allocate(rows);
  const values = scratch.allocateFilled(rows * widthOf(type), 0);
  const isFixed = storage !== 'view' && storage !== 'list' && storage !== 'struct';
  const contents = new Uint32Array(rows);
  let nulls = 0;
  for (let row = 0; row < rows; row++) {
    const isPresent = cursors[row] !== 0 && bytes[cursors[row]++] === PRESENT;
    bytes[validity + row] = Number(isPresent);
    if (isPresent) contents[row] = cursors[row];
    else nulls++;
  }
  let children: Vector[] = [];
  if (storage === 'struct') children = childTypes(type).map((field) => decodeAt(contents, field, scratch));
  else if (storage === 'list') children = [decodeLists(contents, childTypes(type)[0], values, scratch)];
  else if (storage === 'view') decodeStrings(contents, values, scratch);
  else decodeNumbers(contents, type, values, bytes);
  // A null number takes its width too.
  const width = widthOf(type);
  for (let row = 0; row < rows; row++)
    if (cursors[row]) cursors[row] = isFixed ? cursors[row] + width : contents[row] || cursors[row];
  return flatVector(type, rows, storage === 'struct' ? 0 : values, nulls > 0 ? validity : 0, children);
}

function decodeNumbers(starts: Uint32Array, type: DataType, values: Address, bytes: Buffer): void {
  const [width, isFloat] = [widthOf(type), isFloating(type)];
  for (let row = 0; row < starts.length; row++) {
    const start = starts[row];
    if (!start) continue;
    const last = values + (row + 1) * width - 1;
    const flip = isFloat && bytes[start] < SIGN ? 0xff : 0;
    bytes[last] = bytes[start] ^ (flip || SIGN);
    for (let i = 1; i < width; i++) bytes[last - i] = bytes[start + i] ^ flip;
  }
}

function decodeStrings(cursors: Uint32Array, views: Address, scratch: Arena): void {
  const { bytes, kernels } = scratch.heap;
  for (let row = 0; row < cursors.length; row++) {
    let at = cursors[row];
    if (!at) continue;
    cursors[row] = endOfString(bytes, at);
    const text = scratch.allocate(cursors[row] - at);
    let length = 0;
    for (let byte = bytes[at++]; byte !== END; byte = bytes[at++])
      bytes[text + length++] = byte === ESCAPE ? bytes[at++] - 1 : byte;
    kernels.writeView(views + row * VIEW_BYTES, text, length);
  }
}

function decodeLists(cursors: Uint32Array, elementType: DataType, lists: Address, scratch: Arena): Vector {
  const { bytes, u32 } = scratch.heap;
  const [starts, skip] = [[] as number[], skipperOf(elementType, bytes)];
  for (let row = 0; row < cursors.length; row++) {
    let at = cursors[row];
    if (!at) continue;
    const first = starts.length;
    for (; bytes[at] !== END; at = skip(at)) starts.push(at);
    cursors[row] = at + 1;
    u32[(lists >>> 2) + 2 * row] = first;
    u32[(lists >>> 2) + 2 * row + 1] = starts.length - first;
  }
  return decodeAt(new Uint32Array(starts), elementType, scratch);
}

function endOfString(bytes: Buffer, start: Address): Address {
  let at = start;
  while (bytes[at] !== END) at += bytes[at] === ESCAPE ? 2 : 1;
  return at + 1;
}

/** A function from where a value starts to where it ends. */
function skipperOf(type: DataType, bytes: Buffer): (start: Address) => Address {
  const parts = childTypes(type).map((child) => skipperOf(child, bytes));
  const width = widthOf(type);
  switch (storageOf(type)) {
    case 'view':
      return (start) => (bytes[start] === PRESENT ? endOfString(bytes, start + 1) : start + 1);
    case 'struct':
      return (start) => (bytes[start] === PRESENT ? parts.reduce((at, skip) => skip(at), start + 1) : start + 1);
    case 'list':
      return (start) => {
        if (bytes[start] !== PRESENT) return start + 1;
        let at = start + 1;
        while (bytes[at] !== END) at = parts[0](at);
        return at + 1;
      };
    default:
      return (start) => start + 1 + width;
  }
}
