import type { LazyColumn } from '../../codegen/implementation.js';
import { type Batch, selectBatch } from '../../columns/batch.js';
import { VectorBuilder } from '../../columns/builder.js';
import { selectFlagged } from '../../columns/flags.js';
import { nullVector, type Vector, withSelection } from '../../columns/vector.js';
import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import type { DataType } from '../../types/data-type.js';

/** Builds a conditional's result column by column, so that each argument is computed only for the rows still open. */
export class OpenRows {
  readonly #open: Address;
  readonly #results: VectorBuilder;
  /** Where among the results each row's is. */
  readonly #positions: Address;
  #count: number;

  constructor(
    private readonly batch: Batch,
    private readonly type: DataType,
    private readonly scratch: Arena,
  ) {
    this.#count = batch.rows;
    this.#open = scratch.allocate(batch.rows * 4);
    this.#positions = scratch.allocate(batch.rows * 4);
    this.#results = new VectorBuilder(type, scratch, batch.rows);
    scratch.heap.kernels.fillSequence(this.#open, 0, batch.rows);
  }

  get count(): number {
    return this.#count;
  }

  /** Valid until the next rows are settled. */
  evaluate(argument: LazyColumn): Vector {
    return argument(selectBatch(this.batch, this.#open, this.#count, this.scratch));
  }

  /** Gives the flagged open rows the argument's value, which is computed for them alone. */
  settle(flags: Address, argument: LazyColumn): void {
    const [taken, rows] = this.#take(flags);
    if (rows > 0)
      this.#results.append(argument(selectBatch(this.batch, taken, rows, this.scratch)), rows, this.scratch);
  }

  /** Gives the flagged open rows their value in a column that `evaluate` gave. */
  settleWith(flags: Address, values: Vector): void {
    const all = { rows: this.#count, columns: [values] };
    const { rows, columns } = flags ? selectFlagged(all, flags, true, this.scratch) : all;
    this.#results.append(columns[0], rows, this.scratch);
    this.#take(flags);
  }

  /** Rows that are still open are null. */
  finish(): Vector {
    this.settle(0, ({ rows }) => nullVector(this.type, rows, this.scratch));
    return withSelection(this.#results.build(), this.#positions);
  }

  #take(flags: Address): [taken: Address, rows: number] {
    const { scratch } = this;
    const { kernels } = scratch.heap;
    const taken = scratch.allocate(this.#count * 4);
    const rows = kernels.splitSelection(
      taken,
      this.#open,
      flags || scratch.allocateFilled(this.#count, 1),
      this.#count,
    );
    kernels.scatterSequence(this.#positions, taken, this.batch.rows - this.#count, rows);
    this.#count -= rows;
    return [taken, rows];
  }
}
