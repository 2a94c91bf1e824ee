import type { Evaluate, Evaluator } from '../codegen/evaluator.js';
import type { Batch } from '../columns/batch.js';
import type { Expression } from '../plan/expression.js';
import type { Consumer } from './consumer.js';

export function projection(expressions: readonly Expression[], width: number, evaluator: Evaluator): Evaluate<Batch> {
  const evaluate = evaluator.columns(expressions, width);
  return (batch) => ({ rows: batch.rows, columns: evaluate(batch) });
}

/** Gives each row once for each projection. */
export function expand(
  projections: readonly (readonly Expression[])[],
  width: number,
  evaluator: Evaluator,
  next: Consumer,
): Consumer {
  const variants = projections.map((expressions) => projection(expressions, width, evaluator));
  return {
    push: (batch) => variants.every((variant) => next.push(variant(batch))),
    finish: () => next.finish(),
  };
}
