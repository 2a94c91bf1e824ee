import type { Batch } from '../../columns/batch.js';
import { nullVector } from '../../columns/vector.js';
import { SparkError } from '../../errors/spark-error.js';
import type { Arena } from '../../memory/arena.js';
import type { Workspace } from '../../memory/workspace.js';
import { quoteName } from '../../types/type-names.js';
import { openFile, readFailure } from '../files.js';
import { type Entries, LeafReader } from './leaf-reader.js';
import { readColumn } from './nested-reader.js';
import { type LeafColumn, leavesOf, type ParquetSplit } from './split.js';

/** The batches of one row group. Its codecs must be loaded. With no chunk to read, the file is not even opened. */
export function* readRowGroup(split: ParquetSplit, workspace: Workspace): Generator<Batch> {
  const arena = workspace.arena.sibling();
  const input = split.chunks.length > 0 ? openFile(split.file) : undefined;
  try {
    const readers = leavesOf(split.columns).map((leaf, i) => new LeafReader(leaf, input!, split.chunks[i], arena));
    for (let left = split.rows; left > 0; left -= workspace.batchRows) {
      workspace.checkCancelled();
      const rows = Math.min(left, workspace.batchRows);
      yield readBatch(split, readers, rows, rows === left, workspace.scratch);
    }
  } finally {
    arena.free();
    input?.close();
  }
}

function readBatch(
  split: ParquetSplit,
  readers: readonly LeafReader[],
  rows: number,
  isLast: boolean,
  scratch: Arena,
): Batch {
  let next = 0;
  let path: readonly string[] = [];
  function readLeaf(column: LeafColumn): Entries {
    path = column.leaf.path;
    const reader = readers[next++];
    const entries = reader.read(rows, scratch);
    if (isLast && !reader.isExhausted) throw new Error('it has more rows than its row group');
    return entries;
  }
  try {
    const columns = split.columns.map(
      (column) => readColumn(column, readLeaf, scratch)?.vector ?? nullVector(column.type, rows, scratch),
    );
    return { rows, columns };
  } catch (error) {
    if (error instanceof SparkError) throw error;
    const place = next > 0 ? ` (in the page at byte ${readers[next - 1].offset})` : '';
    throw readFailure(split.file.path, `in the column ${quoteName(path)}, ${(error as Error).message}${place}`);
  }
}
