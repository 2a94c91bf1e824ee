import { splitBatch } from '../../columns/batch.js';
import { flatVector, type Vector } from '../../columns/vector.js';
import { VIEW_BYTES } from '../../columns/view-layout.js';
import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import type { Source } from '../source.js';
import type { ArrowSplit } from './arrow-table.js';
import type { PackedColumn } from './packed-column.js';

export const source: Source<ArrowSplit> = {
  *read({ rows, columns }, workspace) {
    const arena = workspace.arena.sibling();
    try {
      yield* splitBatch({ rows, columns: columns.map((column) => unpack(column, arena)) }, workspace.batchRows);
    } finally {
      arena.free();
    }
  },
};

function unpack({ type, rows, validity, values, lengths, children }: PackedColumn, arena: Arena): Vector {
  const stored = arena.store(values);
  const entries = lengths ? viewsOf(stored, lengths, arena) : stored;
  const vectors = children.map((child) => unpack(child, arena));
  return flatVector(type, rows, entries, validity ? arena.store(validity) : 0, vectors);
}

function viewsOf(bytes: Address, lengths: Uint32Array, arena: Arena): Address {
  const views = arena.allocate(lengths.length * VIEW_BYTES);
  for (let row = 0; row < lengths.length; bytes += lengths[row++]) {
    arena.heap.kernels.writeView(views + row * VIEW_BYTES, bytes, lengths[row]);
  }
  return views;
}
