import { type Batch, selectBatch } from '../columns/batch.js';
import { VectorBuilder } from '../columns/builder.js';
import { flatten, nullVector, type Vector, withSelection } from '../columns/vector.js';
import type { Arena } from '../memory/arena.js';
import type { Call, Expression } from '../plan/expression.js';

type Evaluate = (batch: Batch) => Vector[];

/** Computes a `when` column by column: each condition for the rows still open, and each result for its own rows only. */
export function evaluateBranches(
  { args, type }: Call,
  evaluatorOf: (part: Expression) => Evaluate,
  scratch: Arena,
): (batch: Batch) => Vector {
  const { kernels } = scratch.heap;
  const parts = args.map(evaluatorOf);
  const otherwise: Evaluate =
    args.length % 2 === 1 ? parts[args.length - 1] : ({ rows }) => [nullVector(type, rows, scratch)];
  return (batch) => {
    // The results are collected branch after branch, and `positions` says where each row's went.
    const results = new VectorBuilder(type, scratch, batch.rows);
    const positions = scratch.allocate(batch.rows * 4);
    const open = scratch.allocate(batch.rows * 4);
    let openRows = batch.rows;
    kernels.fillSequence(open, 0, openRows);

    function settle(evaluate: Evaluate, selection: number, rows: number, settled: number): void {
      if (rows === 0) return;
      results.append(evaluate(selectBatch(batch, selection, rows, scratch))[0], rows, scratch);
      kernels.scatterSequence(positions, selection, settled, rows);
    }

    for (let i = 0; i + 1 < parts.length && openRows > 0; i += 2) {
      const [condition] = parts[i](selectBatch(batch, open, openRows, scratch));
      const { values, validity } = flatten(condition, openRows, scratch);
      const taken = scratch.allocate(openRows * 4);
      const takenRows = kernels.splitSelection(taken, open, values, validity, openRows);
      settle(parts[i + 1], taken, takenRows, batch.rows - openRows);
      openRows -= takenRows;
    }
    settle(otherwise, open, openRows, batch.rows - openRows);
    return withSelection(results.build(), positions);
  };
}
