// The way between columns and JavaScript values, for results, local data and functions written in TypeScript.
import type { Arena } from '../memory/arena.js';
import type { Address, Heap } from '../memory/heap.js';
import { childTypes, type DataType } from '../types/data-type.js';
import type { CalendarIntervalValue, Value } from '../types/value.js';
import type { Batch } from './batch.js';
import { storageOf, widthOf } from './storage.js';
import { flatVector, type Vector } from './vector.js';
import { VIEW_ADDRESS_OFFSET, VIEW_INLINE_BYTES, VIEW_INLINE_OFFSET } from './view-layout.js';

/** A function from a row's position to its value, valid for as long as the vector is. */
export function valueReader(vector: Vector, heap: Heap): (row: number) => Value {
  const { u32, bytes } = heap;
  const { validity, codes, selection } = vector;
  const readEntry = entryReader(vector, heap);
  return (row) => {
    const selected = selection ? u32[(selection >>> 2) + row] : row;
    const entry = codes ? u32[(codes >>> 2) + selected] : selected;
    return validity && bytes[validity + entry] === 0 ? null : readEntry(entry);
  };
}

export function readValues(vector: Vector, rows: number, heap: Heap): Value[] {
  const read = valueReader(vector, heap);
  const values = new Array<Value>(rows);
  for (let row = 0; row < rows; row++) values[row] = read(row);
  return values;
}

export function readRows(batch: Batch, heap: Heap): Value[][] {
  const readers = batch.columns.map((column) => valueReader(column, heap));
  return Array.from({ length: batch.rows }, (_, row) => readers.map((read) => read(row)));
}

function entryReader({ type, values, children }: Vector, heap: Heap): (entry: number) => Value {
  const { view } = heap;
  switch (storageOf(type)) {
    case 'i8':
      return type.kind === 'boolean' ? (i) => view.getInt8(values + i) !== 0 : (i) => view.getInt8(values + i);
    case 'i16':
      return (i) => view.getInt16(values + i * 2, true);
    case 'i32':
      return (i) => view.getInt32(values + i * 4, true);
    case 'i64':
      return (i) => view.getBigInt64(values + i * 8, true);
    case 'f32':
      return (i) => view.getFloat32(values + i * 4, true);
    case 'f64':
      return (i) => view.getFloat64(values + i * 8, true);
    case 'i128':
      return (i) => {
        const at = values + i * 16;
        const high = view.getBigInt64(at + 8, true);
        if (type.kind === 'decimal') return (high << 64n) | view.getBigUint64(at, true);
        return [view.getInt32(at, true), view.getInt32(at + 4, true), high];
      };
    case 'view':
      return (i) => {
        const at = values + i * 16;
        const length = view.getUint32(at, true);
        const start =
          length <= VIEW_INLINE_BYTES ? at + VIEW_INLINE_OFFSET : view.getUint32(at + VIEW_ADDRESS_OFFSET, true);
        return type.kind === 'string' ? heap.readText(start, length) : heap.read(start, length);
      };
    case 'list': {
      const readElement = valueReader(children[0], heap);
      return (i) => {
        const start = view.getUint32(values + i * 8, true);
        return Array.from({ length: view.getUint32(values + i * 8 + 4, true) }, (_, k) => readElement(start + k));
      };
    }
    case 'struct': {
      const fields = children.map((field) => valueReader(field, heap));
      return (i) => fields.map((read) => read(i));
    }
  }
}

/** A flat vector of the values, in `arena`. They must already fit the type. */
export function vectorOf(type: DataType, values: readonly Value[], arena: Arena): Vector {
  const rows = values.length;
  const width = widthOf(type);
  const address = arena.allocateFilled(rows * width, 0);
  const write = entryWriter(type, arena);
  let validity: Address = 0;
  for (let row = 0; row < rows; row++) {
    const value = values[row];
    if (value === null) {
      validity ||= arena.allocateFilled(rows, 1);
      arena.heap.bytes[validity + row] = 0;
    } else write(address + row * width, value);
  }
  const children = childTypes(type).map((child, i) => vectorOf(child, childValues(type, values, i), arena));
  return flatVector(type, rows, address, validity, children);
}

export function batchOf(types: readonly DataType[], rows: readonly (readonly Value[])[], arena: Arena): Batch {
  const column = (index: number): Value[] => rows.map((row) => row[index]);
  return { rows: rows.length, columns: types.map((type, index) => vectorOf(type, column(index), arena)) };
}

function childValues(type: DataType, values: readonly Value[], child: number): Value[] {
  const nested = values as readonly (readonly Value[] | null)[];
  return type.kind === 'struct'
    ? nested.map((fields) => fields && fields[child])
    : nested.flatMap((list) => list ?? []);
}

function entryWriter(type: DataType, arena: Arena): (at: Address, value: Value) => void {
  const { heap } = arena;
  const { view } = heap;
  switch (storageOf(type)) {
    case 'i8':
      return (at, value) => view.setInt8(at, Number(value));
    case 'i16':
      return (at, value) => view.setInt16(at, value as number, true);
    case 'i32':
      return (at, value) => view.setInt32(at, value as number, true);
    case 'i64':
      return (at, value) => view.setBigInt64(at, value as bigint, true);
    case 'f32':
      return (at, value) => view.setFloat32(at, value as number, true);
    case 'f64':
      return (at, value) => view.setFloat64(at, value as number, true);
    case 'i128':
      if (type.kind === 'decimal') {
        return (at, value) => {
          view.setBigInt64(at, value as bigint, true);
          view.setBigInt64(at + 8, (value as bigint) >> 64n, true);
        };
      }
      return (at, value) => {
        const [months, days, microseconds] = value as CalendarIntervalValue;
        view.setInt32(at, months, true);
        view.setInt32(at + 4, days, true);
        view.setBigInt64(at + 8, microseconds, true);
      };
    case 'view':
      return (at, value) => {
        const length = Buffer.byteLength(value as string | Uint8Array);
        const start = length <= VIEW_INLINE_BYTES ? at + VIEW_INLINE_OFFSET : arena.allocate(length);
        if (typeof value === 'string') heap.writeText(start, length, value);
        else heap.write(start, value as Uint8Array);
        heap.kernels.writeView(at, start, length);
      };
    case 'list': {
      let start = 0;
      return (at, value) => {
        const { length } = value as readonly Value[];
        view.setUint32(at, start, true);
        view.setUint32(at + 4, length, true);
        start += length;
      };
    }
    case 'struct':
      return () => undefined;
  }
}
