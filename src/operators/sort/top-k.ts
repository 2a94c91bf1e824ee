import type { Batch } from '../../columns/batch.js';
import { selectFlagged } from '../../columns/flags.js';
import { VIEW_BYTES } from '../../columns/view-layout.js';
import type { Workspace } from '../../memory/workspace.js';
import { type Consumer, drain, forEachBatch, mapping } from '../consumer.js';
import { SortBuffer, type SortSpec, withoutSortKeys, withSortKeys } from './sort-buffer.js';

const LESS = 1;

/** The first `count` rows of a partition in order. Once it has that many, only a row that beats the last is kept. */
export class TopK implements Consumer {
  #buffer: SortBuffer;
  #isFull = false;

  constructor(
    private readonly spec: SortSpec,
    private readonly count: number,
    private readonly workspace: Workspace,
    private readonly next: Consumer,
  ) {
    this.#buffer = new SortBuffer(spec, workspace);
  }

  push(batch: Batch): boolean {
    const keyed = withSortKeys(batch, this.spec, this.workspace.scratch);
    const candidates = this.#isFull ? this.#beatingLast(keyed) : keyed;
    if (candidates.rows > 0) this.#buffer.append(candidates);
    if (this.#buffer.rows >= 2 * this.count + this.workspace.batchRows / 2) this.#cut();
    return true;
  }

  finish(): void {
    drain(this.#buffer.sorted(this.count), mapping(withoutSortKeys, this.next), this.workspace);
    this.#buffer.free();
    this.next.finish();
  }

  #beatingLast(keyed: Batch): Batch {
    const { heap, scratch } = this.workspace;
    const keyColumn = this.spec.types.length;
    const last = this.#buffer.contents().columns[keyColumn].values + (this.count - 1) * VIEW_BYTES;
    const flags = scratch.allocate(keyed.rows);
    heap.kernels.compareColumns(flags, keyed.columns[keyColumn].values, last, 0, LESS, keyed.rows);
    return selectFlagged(keyed, flags, true, scratch);
  }

  #cut(): void {
    const kept = new SortBuffer(this.spec, this.workspace);
    forEachBatch(this.#buffer.sorted(this.count), this.workspace, (batch) => kept.append(batch));
    this.#buffer.free();
    this.#buffer = kept;
    this.#isFull = true;
  }
}
