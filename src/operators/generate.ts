import { type Batch, selectBatch } from '../columns/batch.js';
import { pickRows } from '../columns/lists.js';
import { flatten, flatVector, selectRows, type Vector } from '../columns/vector.js';
import type { Workspace } from '../memory/workspace.js';
import type { Expression } from '../plan/expression.js';
import { INTEGER } from '../types/data-type.js';
import { type Consumer, drain, type OperatorContext } from './consumer.js';

/** Gives each row once for each element of its list, with the element's position and the element. No value moves. */
export function generate(
  list: Expression,
  outer: boolean,
  width: number,
  context: OperatorContext,
  next: Consumer,
): Consumer {
  const { scratch } = context;
  const evaluate = context.evaluator.column(list, width);
  return {
    push(batch) {
      const lists = flatten(evaluate(batch), batch.rows, scratch);
      return drain(pieces(batch, lists, outer, scratch.allocateFilled(8, 0), context), next, context);
    },
    finish: () => next.finish(),
  };
}

function* pieces(
  batch: Batch,
  { values, validity, children: [elements] }: Vector,
  outer: boolean,
  cursor: number,
  { heap: { kernels }, scratch, batchRows }: Workspace,
): Generator<Batch> {
  for (;;) {
    const [owners, indexes, positions] = [0, 1, 2].map(() => scratch.allocate(batchRows * 4));
    const rows = kernels.expandLists(
      owners,
      indexes,
      positions,
      batchRows,
      cursor,
      values,
      validity,
      outer,
      batch.rows,
    );
    if (rows === 0) return;
    const present = outer ? scratch.allocate(rows) : 0;
    if (outer) kernels.replaceMisses(scratch.allocate(rows * 4), present, indexes, rows);
    const element = (outer ? pickRows : selectRows)(elements, indexes, rows, scratch);
    const { columns } = selectBatch(batch, owners, rows, scratch);
    yield { rows, columns: [...columns, flatVector(INTEGER, rows, positions, present), element] };
  }
}
