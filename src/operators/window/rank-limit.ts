// A top-k for each partition, ahead of a window's shuffle and sort. It may leave rows in, since the filter still follows.
import { type Batch, pickColumns, splitBatch } from '../../columns/batch.js';
import { VectorBuilder } from '../../columns/builder.js';
import { selectFlagged } from '../../columns/flags.js';
import { findKeys, KeyTable } from '../../columns/key-table.js';
import { normalizeKey } from '../../columns/keys.js';
import { vectorOf } from '../../columns/values.js';
import type { Vector } from '../../columns/vector.js';
import { VIEW_BYTES } from '../../columns/view-layout.js';
import type { RankLimit } from '../../plan/logical.js';
import type { TaskContext } from '../../scheduler/task.js';
import { BINARY } from '../../types/data-type.js';
import { type Consumer, drain, forEachBatch } from '../consumer.js';
import { SortBuffer, withoutSortKeys, withSortKeys } from '../sort/sort-buffer.js';
import { rowMarker, type WindowOrder } from './marks.js';

const [LESS, LESS_OR_EQUAL] = [1, 3];
/** Every sort key is less than this. */
const NO_THRESHOLD = Uint8Array.of(0xff);
/** Rows are sorted and cut once this many batches have come beside twice those that were kept. */
const BATCHES_PER_CUT = 1;
/** So many rows are kept before it is clear that the partitions are too many and small to gain from. */
const MAX_KEPT_BATCHES = 32;

/** The sort key of the last row to be kept, in each partition that has one. */
interface Thresholds {
  readonly partitions: KeyTable;
  /** By the partition's number, where 0 is any other. */
  readonly keys: VectorBuilder;
}

export class RankLimiter implements Consumer {
  #buffer: SortBuffer;
  #thresholds: Thresholds | undefined;
  #kept = 0;
  #hasGivenUp = false;

  constructor(
    private readonly order: WindowOrder,
    private readonly limit: RankLimit,
    private readonly context: TaskContext,
    private readonly next: Consumer,
  ) {
    this.#buffer = new SortBuffer(order, context);
  }

  push(batch: Batch): boolean {
    if (this.#hasGivenUp) return this.next.push(batch);
    const { scratch, batchRows, operatorBytes } = this.context;
    const candidates = this.#belowThresholds(withSortKeys(batch, this.order, scratch));
    if (candidates.rows > 0) this.#buffer.append(candidates);
    if (this.#buffer.rows >= 2 * this.#kept + BATCHES_PER_CUT * batchRows) this.#cut();
    this.#hasGivenUp = this.#kept > MAX_KEPT_BATCHES * batchRows || this.#buffer.bytes > operatorBytes / 2;
    return !this.#hasGivenUp || this.#empty();
  }

  finish(): void {
    if (this.#buffer.rows > 2 * this.#kept + this.context.batchRows / 2) this.#cut();
    this.#empty();
    this.next.finish();
  }

  #empty(): boolean {
    const rows = splitBatch(withoutSortKeys(this.#buffer.contents()), this.context.batchRows);
    const wantsMore = drain(rows, this.next, this.context);
    this.#buffer.free();
    return wantsMore;
  }

  #partitionKeys(batch: Batch): Vector[] {
    const { columns } = pickColumns(batch, this.order.keys.slice(0, this.order.partitionKeys));
    return columns.map((column) => normalizeKey(column, batch.rows, this.context.scratch));
  }

  #belowThresholds(keyed: Batch): Batch {
    if (!this.#thresholds) return keyed;
    const { heap, scratch } = this.context;
    const { rows, columns } = keyed;
    const numbers = findKeys(this.#thresholds.partitions, this.#partitionKeys(keyed), rows, scratch);
    const [thresholds, flags] = [scratch.allocate(rows * VIEW_BYTES), scratch.allocate(rows)];
    heap.kernels.gather(thresholds, this.#thresholds.keys.build().values, VIEW_BYTES, numbers, 0, rows);
    const accepted = this.limit.by === 'row_number' ? LESS : LESS_OR_EQUAL;
    heap.kernels.compareColumns(flags, columns[columns.length - 1].values, thresholds, VIEW_BYTES, accepted, rows);
    return selectFlagged(keyed, flags, true, scratch);
  }

  #cut(): void {
    const { order, context } = this;
    const { heap, scratch } = context;
    const kept = new SortBuffer(order, context);
    const types = order.keys.slice(0, order.partitionKeys).map((key) => order.types[key]);
    const thresholds = {
      partitions: new KeyTable(types, kept.arena, { withNulls: true }),
      keys: new VectorBuilder(BINARY, kept.arena),
    };
    thresholds.keys.append(vectorOf(BINARY, [NO_THRESHOLD], scratch), 1, scratch);
    const [marksOf, ranks] = [rowMarker(order, context), scratch.allocateFilled(8, 0)];
    const { by, count } = this.limit;
    forEachBatch(this.#buffer.sorted(), context, (batch) => {
      const [within, last] = [scratch.allocate(batch.rows), scratch.allocate(batch.rows)];
      const counting = [Number(by !== 'row_number'), Number(by === 'dense_rank')] as const;
      heap.kernels.flagWithinRank(within, last, marksOf(batch), ranks, count, ...counting, batch.rows);
      kept.append(selectFlagged(batch, within, true, scratch));
      const lasts = selectFlagged(batch, last, true, scratch);
      thresholds.partitions.add(this.#partitionKeys(lasts), lasts.rows, scratch);
      thresholds.keys.append(lasts.columns[order.types.length], lasts.rows, scratch);
    });
    this.#buffer.free();
    [this.#buffer, this.#thresholds, this.#kept] = [kept, thresholds, kept.rows];
  }
}
