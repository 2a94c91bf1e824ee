import { sparkError } from '../../errors/spark-error.js';
import type { Attribute, Expression } from '../../plan/expression.js';
import { forEachNode, replace, someNode } from '../../plan/expression-tree.js';
import type { LogicalPlan } from '../../plan/logical.js';
import { expressionsOf, nodesOf } from '../../plan/logical-tree.js';
import type { Definitions } from '../substitution.js';

/** The columns of enclosing queries that the plan reads. Its own subqueries must be decorrelated already. */
export function outerColumnsOf(plan: LogicalPlan): Attribute[] {
  const columns = new Map<number, Attribute>();
  const note = (part: Expression): unknown => part.kind === 'outer' && columns.set(part.attribute.id, part.attribute);
  for (const node of nodesOf(plan)) for (const root of expressionsOf(node)) forEachNode(root, note);
  return [...columns.values()];
}

/** The columns of the query directly around a subquery, by id. Those of queries further out are constants here. */
export type OuterColumns = ReadonlyMap<number, Attribute>;

export function isCorrelated(expression: Expression, outer: OuterColumns): boolean {
  return someNode(expression, (node) => node.kind === 'outer' && outer.has(node.attribute.id));
}

export function isCorrelatedPlan(plan: LogicalPlan, outer: OuterColumns): boolean {
  return outerColumnsOf(plan).some(({ id }) => outer.has(id));
}

export function resolveOuter(expression: Expression, values: Definitions): Expression {
  return replace(expression, (node) => (node.kind === 'outer' ? values.get(node.attribute.id) : undefined));
}

export function correlationError(place: string, remedy: string): Error {
  return sparkError('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.ACCESSING_OUTER_QUERY_COLUMN_IS_NOT_ALLOWED', {
    place,
    remedy,
  });
}
