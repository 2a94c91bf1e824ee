// Walks the groups of a partition that is sorted by key, with one batch in memory.
import type { Batch } from '../../columns/batch.js';
import { encodeRows } from '../../columns/row-encoding.js';
import { valueReader } from '../../columns/values.js';
import { VIEW_BYTES } from '../../columns/view-layout.js';
import type { Workspace } from '../../memory/workspace.js';
import { invalidArgument } from '../arguments.js';
import { columnDecoder, firstPositions } from '../encoding/decode.js';
import type { Encoding } from '../encoding/encoding.js';
import type { Reading } from './partition-code.js';

/** The rows of one group in one batch. */
interface Run {
  /** False where the group began in an earlier batch. */
  readonly isNew: boolean;
  readonly key: unknown;
  readonly values: readonly unknown[];
  readonly start: number;
  readonly end: number;
}

/** For `compareColumns`: less or greater. */
const UNEQUAL = 5;

export class GroupCursor {
  key: unknown;
  readonly #runs: Iterator<Run, undefined>;
  #run: Run | undefined;
  /** Whether `#run` belongs to the next group. */
  #isAhead = false;
  #group = 0;

  /** `parameters` are the key's encoding and then each side's. */
  constructor(
    batches: Iterable<Batch>,
    parameters: readonly Encoding[],
    side: number,
    reading: Reading,
    workspace: Workspace,
  ) {
    const lists = reading.each(batches, runFinder(parameters, side, workspace));
    this.#runs = (function* () {
      for (const runs of lists) yield* runs;
      return undefined;
    })();
  }

  /** Skips what is left of the group. */
  nextGroup(): boolean {
    while (!this.#isAhead) this.#advance();
    this.#isAhead = false;
    this.#group++;
    this.key = this.#run?.key;
    return this.#run !== undefined;
  }

  values(): IterableIterator<unknown> {
    const group = this.#group;
    let at = this.#run!.start;
    const next = (): IteratorResult<unknown> => {
      if (group !== this.#group)
        throw invalidArgument("A group's iterator", 'read before the next group begins', 'kept for later');
      while (!this.#isAhead && at === this.#run!.end) {
        this.#advance();
        at = this.#run?.start ?? 0;
      }
      return this.#isAhead ? { done: true, value: undefined } : { done: false, value: this.#run!.values[at++] };
    };
    return Object.assign(Object.create(ITERATOR) as IterableIterator<unknown>, { next });
  }

  #advance(): void {
    this.#run = this.#runs.next().value;
    this.#isAhead = this.#run?.isNew ?? true;
  }
}

/** It makes an iterator iterable, and gives it `map` and `toArray` where Node has them. */
const ITERATOR = Object.getPrototypeOf(Object.getPrototypeOf([].values())) as object;

function runFinder(
  parameters: readonly Encoding[],
  side: number,
  { heap, scratch }: Workspace,
): (batch: Batch) => Run[] {
  const decodeKeys = columnDecoder(parameters[0], 'key', heap);
  const decodeValues = columnDecoder(parameters[1 + side], 'value', heap);
  let lastKey: Uint8Array | undefined;
  return ({ rows, columns }) => {
    const encoded = encodeRows([columns[0]], rows, scratch);
    const differs = scratch.allocate(rows);
    heap.kernels.compareColumns(
      differs + 1,
      encoded.values,
      encoded.values + VIEW_BYTES,
      VIEW_BYTES,
      UNEQUAL,
      rows - 1,
    );
    const bytesAt = valueReader(encoded, heap) as (row: number) => Uint8Array;
    const continues = lastKey !== undefined && Buffer.compare(lastKey, bytesAt(0)) === 0;
    lastKey = bytesAt(rows - 1);

    const isRight = parameters.length > 2 ? valueReader(columns[3], heap) : undefined;
    const [firstRows, starts] = [[], []] as number[][];
    const own = isRight ? new Uint32Array(rows) : firstPositions(rows);
    let count = 0;
    for (let row = 0; row < rows; row++) {
      if (row === 0 || heap.bytes[differs + row]) starts[firstRows.push(row) - 1] = count;
      if (!isRight) count++;
      else if (Number(isRight(row)) === side) own[count++] = row;
    }
    const keys = decodeKeys(columns[0], Uint32Array.from(firstRows));
    const values = decodeValues(columns[1 + side], own.subarray(0, count));
    return starts.map((start, i) => ({
      isNew: i > 0 || !continues,
      key: keys[i],
      values,
      start,
      end: starts[i + 1] ?? count,
    }));
  };
}
