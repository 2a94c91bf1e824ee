// Object states over a moving frame. A frame that starts where the last did goes on from its state; any other starts anew.
import { sliceBatch } from '../../columns/batch.js';
import { VectorBuilder } from '../../columns/builder.js';
import { type Vector, withSelection } from '../../columns/vector.js';
import type { Arena } from '../../memory/arena.js';
import { type RunningObject, updatingIntake } from '../aggregate/object-states.js';
import type { OperatorContext } from '../consumer.js';
import type { Bounds } from './positions.js';
import type { PerPage, Tape } from './tape.js';

/** The saved state of each row's frame. It lies in `arena`, until the next page is asked for. */
export function objectFrames(
  running: RunningObject,
  bounds: Bounds,
  rows: Tape,
  arena: Arena,
  context: OperatorContext,
): PerPage<Vector> {
  const { heap, scratch, evaluator, batchRows } = context;
  const { fold, take } = updatingIntake(running, rows.types.length, evaluator);
  const [pageOf, empty, oneGroup] = [rows.reader(), arena.mark(), new Uint32Array(batchRows)];
  const states: unknown[] = [undefined];
  let [start, end] = [0, 0];

  function moveTo(lower: number, upper: number): void {
    if (lower !== start || upper < end) [states[0], start, end] = [undefined, lower, lower];
    while (end < upper) {
      const page = pageOf(end);
      const count = Math.min(upper, page.first + page.rows) - end;
      take(states, sliceBatch(page, end - page.first, count), oneGroup.subarray(0, count));
      end += count;
    }
  }

  return (page) => {
    const [lowers, uppers] = [bounds.lower(page) >>> 2, bounds.upper(page) >>> 2];
    arena.rewind(empty);
    const saved = new VectorBuilder(running.accumulator.state[0], arena);
    const selection = arena.allocate(page.rows * 4);
    const mark = scratch.mark();
    for (let row = 0, count = 0; row < page.rows; row++) {
      const lower = heap.u32[lowers + row];
      const upper = Math.max(lower, heap.u32[uppers + row]);
      if (row === 0 || lower !== start || upper !== end) {
        context.checkCancelled();
        moveTo(lower, upper);
        saved.append(fold.save(states), 1, scratch);
        scratch.rewind(mark);
        count++;
      }
      heap.u32[(selection >>> 2) + row] = count - 1;
    }
    return withSelection(saved.build(), selection);
  };
}
