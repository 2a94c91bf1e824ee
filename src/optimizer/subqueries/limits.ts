// Decorrelation copies plans and expressions, and copies of copies double at every step.
import { type SparkError, sparkError } from '../../errors/spark-error.js';
import type { Expression } from '../../plan/expression.js';
import type { LogicalPlan, Project } from '../../plan/logical.js';
import { nodesOf } from '../../plan/logical-tree.js';
import { definitionsOf, extentOf, substitute } from '../substitution.js';

const MAX_COPIED_OPERATORS = 5000;
const MAX_VALUE_TERMS = 100_000;

function tooComplex(subject: string, limit: string): SparkError {
  return sparkError('QUERY_TOO_COMPLEX', { subject, limit, advice: 'Write the subquery as a join.' });
}

export function checkCopySize(plan: LogicalPlan): void {
  if ([...nodesOf(plan)].length > MAX_COPIED_OPERATORS)
    throw tooComplex('What a correlated subquery has to run again', `${MAX_COPIED_OPERATORS} operators`);
}

/** An expression over the projection's output as one over its input. */
export function inlineProjection(value: Expression, { expressions }: Project): Expression {
  const inlined = substitute(value, definitionsOf(expressions));
  if (extentOf(inlined).nodes <= MAX_VALUE_TERMS) return inlined;
  throw tooComplex('The value of a correlated subquery', `${MAX_VALUE_TERMS} terms`);
}
