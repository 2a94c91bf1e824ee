import { ClassTable, decodeKeys, decodeValues, encodeKeys, encodeValues } from '../closure/records/index.js';
import type { Vector } from '../columns/vector.js';
import type { Arena } from '../memory/arena.js';
import type { Heap } from '../memory/heap.js';

/** Turns records into binary vectors and back, with one table of their classes. */
export class RecordCodec {
  constructor(
    private readonly heap: Heap,
    readonly classes = new ClassTable(),
  ) {}

  encodeKeys(keys: readonly unknown[], arena: Arena): Vector {
    return encodeKeys(keys, arena, this.classes);
  }

  encodeValues(values: readonly unknown[], arena: Arena): Vector {
    return encodeValues(values, arena, this.classes);
  }

  decodeKeys(keys: Vector, rows: number): unknown[] {
    return decodeKeys(keys, rows, this.heap, this.classes);
  }

  decodeValues(values: Vector, rows: number): unknown[] {
    return decodeValues(values, rows, this.heap, this.classes);
  }
}
