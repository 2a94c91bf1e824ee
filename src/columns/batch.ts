import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import { selectRows, skipRows, type Vector, withSelection } from './vector.js';

/** Some thousand rows, column by column. It is valid only until the call that received it returns. */
export interface Batch {
  readonly rows: number;
  readonly columns: readonly Vector[];
}

/** Row `i` of the result is row `selection[i]` of the batch. No values move. */
export function selectBatch(batch: Batch, selection: Address, rows: number, arena: Arena): Batch {
  // Neighbouring columns mostly went through the same filters, so they share the combined selection too.
  let before: Address = 0;
  let after: Address = selection;
  const columns = batch.columns.map((column) => {
    if (column.selection !== before) {
      before = column.selection;
      after = selectRows(column, selection, rows, arena).selection;
    }
    return withSelection(column, after);
  });
  return { rows, columns };
}

/** Like `selectBatch`, for a selection that only leaves rows out. */
export function keepRows(batch: Batch, selection: Address, rows: number, arena: Arena): Batch {
  return rows === batch.rows ? batch : selectBatch(batch, selection, rows, arena);
}

export function pickColumns({ rows, columns }: Batch, indexes: readonly number[]): Batch {
  return { rows, columns: indexes.map((index) => columns[index]) };
}

export function sliceBatch(batch: Batch, start: number, rows: number): Batch {
  return { rows, columns: start === 0 ? batch.columns : batch.columns.map((column) => skipRows(column, start)) };
}

/** A large batch in pieces of at most `batchRows`. */
export function* splitBatch(batch: Batch, batchRows: number): Generator<Batch> {
  for (let start = 0; start < batch.rows; start += batchRows) {
    yield sliceBatch(batch, start, Math.min(batchRows, batch.rows - start));
  }
}
