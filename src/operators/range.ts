import type { Batch } from '../columns/batch.js';
import { flatVector } from '../columns/vector.js';
import type { Workspace } from '../memory/workspace.js';
import { LONG } from '../types/data-type.js';

export function* rangeBatches(
  start: bigint,
  step: bigint,
  count: number,
  { heap, scratch, batchRows }: Workspace,
): Generator<Batch> {
  for (let done = 0; done < count; done += batchRows) {
    const rows = Math.min(batchRows, count - done);
    const values = scratch.allocate(rows * 8);
    heap.kernels.fillRange(values, start + BigInt(done) * step, step, rows);
    yield { rows, columns: [flatVector(LONG, rows, values)] };
  }
}
