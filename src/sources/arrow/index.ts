import { splitBatch } from '../../columns/batch.js';
import type { Source } from '../source.js';
import type { ArrowSplit } from './arrow-table.js';
import { unpackColumn } from './packed-column.js';

export const source: Source<ArrowSplit> = {
  *read({ rows, columns }, workspace) {
    const arena = workspace.arena.sibling();
    try {
      yield* splitBatch({ rows, columns: columns.map((column) => unpackColumn(column, arena)) }, workspace.batchRows);
    } finally {
      arena.free();
    }
  },
};
