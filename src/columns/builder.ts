import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import { childTypes, type DataType } from '../types/data-type.js';
import type { Batch } from './batch.js';
import { storageOf, widthOf } from './storage.js';
import { flatten, flatVector, listElements, type Vector } from './vector.js';
import { VIEW_BYTES } from './view-layout.js';

/** Copies rows into one growing flat vector, which lives in `arena` with its strings and children. */
export class VectorBuilder {
  readonly #type: DataType;
  readonly #width: number;
  readonly #arena: Arena;
  readonly #children: VectorBuilder[];
  #capacity: number;
  #values: Address;
  #validity: Address = 0;
  #rows = 0;

  constructor(type: DataType, arena: Arena, expectedRows = 0) {
    this.#type = type;
    this.#width = widthOf(type);
    this.#arena = arena;
    this.#capacity = expectedRows;
    this.#values = arena.allocate(expectedRows * this.#width);
    const childRows = type.kind === 'struct' ? expectedRows : 0;
    this.#children = childTypes(type).map((child) => new VectorBuilder(child, arena, childRows));
  }

  append(vector: Vector, rows: number, scratch: Arena): void {
    const { kernels } = scratch.heap;
    this.#reserve(this.#rows + rows);
    this.#appendValidity(vector, rows);
    const target = this.#values + this.#rows * this.#width;
    const storage = storageOf(this.#type);
    if (storage === 'struct') {
      flatten(vector, rows, scratch).children.forEach((field, i) => this.#children[i].append(field, rows, scratch));
    } else if (storage === 'list') {
      const lists = flatten(vector, rows, scratch);
      const { elements, count } = listElements(lists, rows, scratch);
      kernels.packLists(target, lists.values, rows, this.#children[0].#rows);
      this.#children[0].append(elements, count, scratch);
    } else {
      kernels.gather(target, vector.values, this.#width, vector.selection, vector.codes, rows);
      const bytes = storage === 'view' ? kernels.countLongStringBytes(target, VIEW_BYTES, rows) : 0;
      if (bytes > 0) kernels.moveLongStrings(target, VIEW_BYTES, rows, this.#arena.allocate(bytes), 0);
    }
    this.#rows += rows;
  }

  /** The rows so far. A later `append` may move them. */
  build(): Vector {
    const children = this.#children.map((child) => child.build());
    return flatVector(this.#type, this.#rows, this.#values, this.#validity, children);
  }

  #reserve(rows: number): void {
    if (rows <= this.#capacity) return;
    this.#capacity = Math.max(rows, this.#capacity * 2);
    this.#values = this.#arena.reallocate(this.#values, this.#rows * this.#width, this.#capacity * this.#width);
    if (this.#validity) this.#validity = this.#arena.reallocate(this.#validity, this.#rows, this.#capacity);
  }

  #appendValidity({ validity, selection, codes }: Vector, rows: number): void {
    const { kernels } = this.#arena.heap;
    if (validity) {
      this.#validity ||= this.#arena.allocateFilled(this.#capacity, 1);
      kernels.gather(this.#validity + this.#rows, validity, 1, selection, codes, rows);
    } else if (this.#validity) {
      kernels.fillBytes(this.#validity + this.#rows, 1, rows);
    }
  }
}

/** A flat copy in `arena`, which points to nothing outside it. */
export function copyVector(vector: Vector, rows: number, arena: Arena, scratch: Arena): Vector {
  const copy = new VectorBuilder(vector.type, arena, rows);
  copy.append(vector, rows, scratch);
  return copy.build();
}

/** Copies batches into one large batch of flat vectors, which lives in `arena`. */
export class BatchBuilder {
  readonly #columns: VectorBuilder[];
  #rows = 0;

  constructor(types: readonly DataType[], arena: Arena, expectedRows = 0) {
    this.#columns = types.map((type) => new VectorBuilder(type, arena, expectedRows));
  }

  get rows(): number {
    return this.#rows;
  }

  append(batch: Batch, scratch: Arena): void {
    this.#columns.forEach((column, i) => column.append(batch.columns[i], batch.rows, scratch));
    this.#rows += batch.rows;
  }

  /** The rows so far. A later `append` may move them. */
  build(): Batch {
    return { rows: this.#rows, columns: this.#columns.map((column) => column.build()) };
  }
}
