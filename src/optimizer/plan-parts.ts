// Takes nodes apart and builds them, leaving out what would do nothing.
import { alias, type Attribute, type Expression } from '../plan/expression.js';
import { expressionKey } from '../plan/expression-tree.js';
import { filter, type Join, type LogicalJoinType, type LogicalPlan, project, type Union } from '../plan/logical.js';
import { and, conjuncts } from '../plan/predicates.js';

export const SIDES = ['left', 'right'] as const;
export type Side = (typeof SIDES)[number];

/** Whether rows of this side that match nothing can reach the output. */
export function keepsUnmatched(type: LogicalJoinType, side: Side): boolean {
  return type === 'full' || type === side || (side === 'left' && (type === 'anti' || type === 'mark'));
}

/** Whether the join may put nulls in the place of this side's columns. */
export function padsWithNulls(type: LogicalJoinType, side: Side): boolean {
  return type === 'full' || type === (side === 'left' ? 'right' : 'left');
}

export function conditionsOf({ condition }: Join): Expression[] {
  return condition ? conjuncts(condition) : [];
}

export function allOf(conditions: readonly Expression[]): Expression | undefined {
  return conditions.length > 0 ? and(...conditions) : undefined;
}

export function filterBy(conditions: readonly Expression[], plan: LogicalPlan): LogicalPlan {
  return conditions.length > 0 ? filter(and(...conditions), plan) : plan;
}

/** The first of each set of equal expressions. */
export function withoutRepeats<T extends Expression>(expressions: readonly T[]): T[] {
  const seen = new Set<string>();
  return expressions.filter((expression) => seen.size < seen.add(expressionKey(expression)).size);
}

export function hasColumns({ output }: LogicalPlan, columns: readonly Attribute[]): boolean {
  return (
    output.length === columns.length &&
    output.every(({ id, name }, i) => id === columns[i].id && name === columns[i].name)
  );
}

export function selectColumns(columns: readonly Attribute[], plan: LogicalPlan): LogicalPlan {
  return hasColumns(plan, columns) ? plan : project(columns, plan);
}

/** The rows of these children under the union's own columns. */
export function unionOf(children: readonly LogicalPlan[], original: Union): LogicalPlan {
  if (children.length > 1) return { ...original, children };
  const renamed = original.output.map(({ name, id }, i) => alias(children[0].output[i], name, id));
  return project(renamed, children[0]);
}

/** A number of rows that the plan is sure not to pass. */
export function maxRowsOf(plan: LogicalPlan): number {
  while (plan.kind === 'project' || plan.kind === 'filter' || plan.kind === 'sort') plan = plan.child;
  if (plan.kind === 'limit') return plan.count;
  if (plan.kind === 'local') return plan.rows.length;
  return plan.kind === 'aggregate' && plan.groups.length === 0 ? 1 : Infinity;
}

/** The items that pass the test, and those that do not. */
export function partition<T>(items: readonly T[], test: (item: T) => boolean): [T[], T[]] {
  const parts: [T[], T[]] = [[], []];
  for (const item of items) parts[test(item) ? 0 : 1].push(item);
  return parts;
}
