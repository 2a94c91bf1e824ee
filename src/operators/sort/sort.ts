// Sorts one partition. Rows that do not fit in memory are cut into ranges that do, so there is nothing to merge.
import { type Batch, splitBatch } from '../../columns/batch.js';
import { SORT_BYTES_PER_ROW } from '../../columns/sort.js';
import type { TaskContext } from '../../scheduler/task.js';
import { type Consumer, drain, mapping, SharedConsumer, type Sink } from '../consumer.js';
import { rowsOfBuckets, ShuffleWriter } from '../shuffle.js';
import { BatchWriter, bytesIn, readStored, rowsIn, type StoredBatch } from '../stored-batches.js';
import { holdsOneKey, rangePartitioner, sampleBounds } from './ranges.js';
import { SortBuffer, type SortSpec, withoutSortKeys, withSortKeys } from './sort-buffer.js';

/** More ranges at once would make blocks too small. A range that is too large is cut again. */
export const MAX_RANGES = 256;

/** About what sorting the rows takes: they, their keys, and slack for a buffer that doubles and for uneven ranges. */
export function sortBytes(batches: readonly StoredBatch[]): number {
  return 4 * bytesIn(batches) + 3 * SORT_BYTES_PER_ROW * rowsIn(batches);
}

export class Sort implements Consumer {
  readonly #buffer: SortBuffer;
  #spilled: Sink<StoredBatch[]> | undefined;

  constructor(
    private readonly spec: SortSpec,
    private readonly context: TaskContext,
    private readonly next: Consumer,
  ) {
    this.#buffer = new SortBuffer(spec, context);
  }

  push(batch: Batch): boolean {
    if (this.#spilled) return this.#spilled.push(batch);
    const { spec, context } = this;
    const buffer = this.#buffer;
    buffer.append(withSortKeys(batch, spec, context.scratch));
    if (buffer.bytes > context.operatorBytes && buffer.rows > context.batchRows) {
      this.#spilled = new BatchWriter(spec.types, context.spill, context);
      drain(splitBatch(withoutSortKeys(buffer.contents()), context.batchRows), this.#spilled, context);
      buffer.free();
    }
    return true;
  }

  finish(): void {
    if (this.#spilled) {
      this.#spilled.finish();
      this.#sortRanges(this.#spilled.result());
    } else drain(this.#buffer.sorted(), mapping(withoutSortKeys, this.next), this.context);
    this.#buffer.free();
    this.next.finish();
  }

  #sortRanges(rows: readonly StoredBatch[]): void {
    const { spec, context } = this;
    const ranges = Math.min(MAX_RANGES, 1 + Math.ceil(sortBytes(rows) / context.operatorBytes));
    const partitioner = rangePartitioner(spec, sampleBounds(spec, rows, ranges, context), context);
    const shuffle = new ShuffleWriter(spec.types, partitioner, context.spill, context);
    drain(readStored(rows, spec.types, context), shuffle, context);
    shuffle.finish();
    const onward = new SharedConsumer(this.next);
    for (let bucket = 0; bucket < partitioner.buckets && onward.wantsMore; bucket++) {
      const consumer = holdsOneKey(bucket) ? onward : new Sort(spec, context, onward);
      drain(readStored(rowsOfBuckets(shuffle.result(), bucket, bucket + 1), spec.types, context), consumer, context);
      consumer.finish();
    }
  }
}
