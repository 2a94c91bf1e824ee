// Pairs on their way into and out of batches of two binary columns.
import type { Batch } from '../../columns/batch.js';
import type { Arena } from '../../memory/arena.js';
import { BatchWriter, readStored, type StoredBatch } from '../../operators/stored-batches.js';
import type { ShuffleInput } from '../jobs/task-description.js';
import { PAIR_TYPES } from '../record-batches.js';
import { piecesOf } from '../record-sizes.js';
import { pairOf } from './checks.js';
import { consume, slices, type SyncChunks } from './chunks.js';
import type { RunningTask } from './running-task.js';

/** Each batch is valid until `take` returns. */
export function encodePairs(
  pairs: readonly unknown[],
  task: RunningTask,
  take: (batch: Batch, keys: unknown[]) => void,
): void {
  const { codec, workspace } = task;
  const { scratch } = workspace;
  const mark = scratch.mark();
  for (const piece of piecesOf(pairs)) {
    const rows = piece.length;
    const [keys, values] = [new Array<unknown>(rows), new Array<unknown>(rows)];
    for (let i = 0; i < rows; i++) {
      const pair = pairOf(piece[i]);
      keys[i] = pair[0];
      values[i] = pair[1];
    }
    take({ rows, columns: [codec.encodeKeys(keys, scratch), codec.encodeValues(values, scratch)] }, keys);
    scratch.rewind(mark);
  }
}

/** Runs work that leaves nothing in the scratch arena. It must not yield. */
export function withScratch<T>({ workspace }: RunningTask, work: (scratch: Arena) => T): T {
  const mark = workspace.scratch.mark();
  const result = work(workspace.scratch);
  workspace.scratch.rewind(mark);
  return result;
}

export function decodeKeys({ rows, columns }: Batch, task: RunningTask): unknown[] {
  return task.codec.decodeKeys(columns[0], rows);
}

export function decodeValues({ rows, columns }: Batch, task: RunningTask): unknown[] {
  return task.codec.decodeValues(columns[1], rows);
}

export function zipped(keys: readonly unknown[], values: readonly unknown[], first = 0): unknown[] {
  const pairs = new Array<unknown>(keys.length);
  for (let i = 0; i < keys.length; i++) pairs[i] = [keys[i], values[first + i]];
  return pairs;
}

export function decodePairs(batch: Batch, task: RunningTask): unknown[] {
  return zipped(decodeKeys(batch, task), decodeValues(batch, task));
}

export function* pairBatches(stored: readonly StoredBatch[], task: RunningTask): Generator<Batch> {
  for (const batch of task.noticingLoss(readStored(stored, PAIR_TYPES, task.workspace))) {
    task.workspace.checkCancelled();
    yield batch;
  }
}

export function* readPairs(stored: readonly StoredBatch[], task: RunningTask): SyncChunks {
  for (const batch of pairBatches(stored, task)) yield* slices(decodePairs(batch, task), task.chunkRecords);
}

/** An input as blocks. Those of a shuffle are already. */
export function storedPairs(
  input: ShuffleInput | number,
  task: RunningTask,
): readonly StoredBatch[] | Promise<readonly StoredBatch[]> {
  if (typeof input !== 'number') return input.batches;
  const writer = new BatchWriter(PAIR_TYPES, task.workspace.spill, task.workspace);
  return consume(
    task.read(input),
    (chunk) => encodePairs(chunk, task, (batch) => writer.push(batch)),
    () => (writer.finish(), writer.result()),
  );
}
