// Rows in pages of equal length, so that any row can be found by its number. The pages spill like any other blocks.
import { type Batch, sliceBatch } from '../../columns/batch.js';
import { VectorBuilder } from '../../columns/builder.js';
import { nullVector, type Vector, withSelection } from '../../columns/vector.js';
import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import type { TaskContext } from '../../scheduler/task.js';
import type { DataType } from '../../types/data-type.js';
import { loadBatch, RowBuffer, storeBatch, type StoredBatch } from '../stored-batches.js';

/** Its columns are flat. */
export interface Page extends Batch {
  /** The number of its first row. */
  readonly first: number;
}

/** What is worked out for each page of the result in turn, in scratch. It may carry on from the page before. */
export type PerPage<T> = (page: Page) => T;

export class Tape {
  rows = 0;
  readonly #pages: StoredBatch[] = [];
  readonly #waiting: RowBuffer;
  readonly #arenas: Arena[] = [];

  constructor(
    readonly types: readonly DataType[],
    private readonly context: TaskContext,
  ) {
    this.#waiting = new RowBuffer(types, context);
  }

  append(batch: Batch): void {
    const { batchRows } = this.context;
    for (let start = 0; start < batch.rows;) {
      const piece = sliceBatch(batch, start, Math.min(batch.rows - start, batchRows - this.#waiting.rows));
      if (piece.rows === batchRows) this.#store(piece);
      else this.#waiting.append(piece);
      if (this.#waiting.rows === batchRows) this.#flush();
      start += piece.rows;
    }
    this.rows += batch.rows;
  }

  /** Ends the writing. */
  seal(): this {
    this.#flush();
    this.#waiting.free();
    return this;
  }

  /** Gives the page that holds a row, or the nearest. It stays valid until two others have been asked for. */
  reader(): (row: number) => Page {
    const { arena, batchRows, checkCancelled } = this.context;
    const slots = [0, 1].map(() => {
      const own = arena.sibling();
      this.#arenas.push(own);
      return { own, empty: own.mark(), page: undefined as Page | undefined };
    });
    return (row) => {
      const index = Math.max(0, Math.min(Math.floor(row / batchRows), this.#pages.length - 1));
      const first = index * batchRows;
      if (slots[0].page?.first !== first) slots.reverse();
      const [slot] = slots;
      if (slot.page?.first === first) return slot.page;
      checkCancelled();
      slot.own.rewind(slot.empty);
      return (slot.page = { ...loadBatch(this.#pages[index], this.types, slot.own), first });
    };
  }

  *pages(): Generator<Page> {
    const pageOf = this.reader();
    for (let first = 0; first < this.rows; first += this.context.batchRows) yield pageOf(first);
  }

  /** Gives the first column at ascending row numbers, in scratch. */
  picker(): (numbers: Address, rows: number) => Vector {
    const { heap, scratch } = this.context;
    const pageOf = this.reader();
    return (numbers, rows) => {
      if (this.rows === 0) return nullVector(this.types[0], rows, scratch);
      const picked = new VectorBuilder(this.types[0], scratch, rows);
      const selection = scratch.allocate(rows * 4);
      const numberAt = (row: number): number => heap.u32[(numbers >>> 2) + row];
      for (let start = 0, end = 0; start < rows; start = end) {
        const page = pageOf(numberAt(start));
        for (let high = rows; end < high;) {
          const middle = (end + high) >>> 1;
          if (numberAt(middle) < page.first + page.rows) end = middle + 1;
          else high = middle;
        }
        heap.kernels.subtractFromAll(selection, numbers + start * 4, page.first, end - start);
        picked.append(withSelection(page.columns[0], selection), end - start, scratch);
      }
      return picked.build();
    };
  }

  /** Ends the life of every page that was read. */
  free(): void {
    for (const arena of this.#arenas) arena.free();
  }

  #flush(): void {
    if (this.#waiting.rows > 0) this.#store(this.#waiting.contents());
    this.#waiting.clear();
  }

  #store(page: Batch): void {
    this.#pages.push(storeBatch(page, this.context.spill, this.context.scratch));
  }
}
