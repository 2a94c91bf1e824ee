import { type Batch, pickColumns, selectBatch, splitBatch } from '../../columns/batch.js';
import { type Direction, encodeRows } from '../../columns/row-encoding.js';
import { SORT_BYTES_PER_ROW, sortOrder } from '../../columns/sort.js';
import type { Vector } from '../../columns/vector.js';
import type { Arena } from '../../memory/arena.js';
import type { Workspace } from '../../memory/workspace.js';
import { BINARY, type DataType } from '../../types/data-type.js';
import { RowBuffer } from '../stored-batches.js';

export interface SortSpec {
  readonly types: readonly DataType[];
  /** Positions of columns. */
  readonly keys: readonly number[];
  readonly directions: readonly Direction[];
}

/** Each row's keys as bytes that compare as the rows do. */
export function sortKeysOf(batch: Batch, { keys, directions }: SortSpec, scratch: Arena): Vector {
  return encodeRows(pickColumns(batch, keys).columns, batch.rows, scratch, { directions });
}

/** The batch with its sort keys as a last column. */
export function withSortKeys(batch: Batch, spec: SortSpec, scratch: Arena): Batch {
  return { rows: batch.rows, columns: [...batch.columns, sortKeysOf(batch, spec, scratch)] };
}

export function withoutSortKeys({ rows, columns }: Batch): Batch {
  return { rows, columns: columns.slice(0, -1) };
}

/** Rows with their sort keys, in memory. */
export class SortBuffer extends RowBuffer {
  constructor(spec: SortSpec, workspace: Workspace) {
    super([...spec.types, BINARY], workspace);
  }

  /** With what sorting will take. */
  get bytes(): number {
    return this.arena.bytes + this.rows * SORT_BYTES_PER_ROW;
  }

  /** The first `limit` rows in order. Equal rows stay as they came. */
  sorted(limit = Infinity): Iterable<Batch> {
    const { arena, workspace } = this;
    const contents = this.contents();
    if (contents.rows === 0) return [];
    const order = sortOrder(
      contents.columns[contents.columns.length - 1],
      contents.rows,
      arena,
      workspace.checkCancelled,
    );
    return splitBatch(selectBatch(contents, order, Math.min(limit, contents.rows), arena), workspace.batchRows);
  }
}
