import {
  type AggregateCall,
  alias,
  call,
  type Expression,
  literal,
  ROW_NUMBER,
  type SortOrder,
  toAttribute,
} from '../../plan/expression.js';
import { aggregate, filter, type Limit, limit, local, type LogicalPlan, project, window } from '../../plan/logical.js';
import { transformUp, withInputs } from '../../plan/logical-tree.js';
import { compare, isNotNull, isNull } from '../../plan/predicates.js';
import { INTEGER, structField, structType } from '../../types/data-type.js';
import { filterBy } from '../plan-parts.js';
import { copyPlan } from './copy-plan.js';
import { inlineProjection } from './limits.js';
import { isCorrelatedPlan, type OuterColumns } from './outer-references.js';

/** Writes each correlated `LIMIT 1` as an aggregate, which can be computed for all outer rows at once. */
export function aggregateFirstRows(plan: LogicalPlan, outer: OuterColumns): LogicalPlan {
  return transformUp(plan, (node) => {
    if (node.kind !== 'limit' || !isCorrelatedPlan(node, outer)) return node;
    if (node.count === 0) return local([], node.output);
    const order = orderOf(node.child);
    const isOneWay = order.every(({ descending }) => descending === order[0].descending);
    return node.count === 1 && node.offset === 0 && isOneWay ? aggregateFirstRow(node) : node;
  });
}

function orderOf(plan: LogicalPlan): readonly SortOrder[] {
  while (plan.kind === 'project') plan = plan.child;
  return plan.kind === 'sort' ? plan.order : [];
}

/** A limit as a window. It moves down to the sort, whose keys the projections between them may drop. */
export function numberRows(node: Limit): LogicalPlan {
  const { child, count, offset } = node;
  if (child.kind === 'project') return withInputs(child, [numberRows(limit(count, offset, child.child))]);
  const place = alias(ROW_NUMBER, '_row');
  const numbered = window(
    { partitionBy: [], order: orderOf(child), functions: [place] },
    child.kind === 'sort' ? child.child : child,
  );
  const bounds = [compare('>', toAttribute(place), literal(offset, INTEGER))];
  if (count !== Infinity) bounds.push(compare('<=', toAttribute(place), literal(offset + count, INTEGER)));
  return project(child.output, filterBy(bounds, numbered));
}

/** The first row is the least or the greatest struct of the sort keys and the values. */
function aggregateFirstRow({ child, output }: Limit): LogicalPlan {
  // The result takes over the ids of the limit's columns.
  let source = copyPlan(child);
  let values: readonly Expression[] = source.output;
  for (; source.kind === 'project'; source = source.child) {
    const projection = source;
    values = values.map((value) => inlineProjection(value, projection));
  }
  const order = orderOf(source);
  const keys = order.flatMap(structKeys);
  const parts = [...keys, ...values];
  const type = structType(parts.map((part, i) => structField(`_${i}`, part.type)));
  const name = order.length === 0 ? 'first' : order[0].descending ? 'max' : 'min';
  const args = [call('struct', parts, type, { nullable: false })];
  const picked = alias<AggregateCall>({ kind: 'aggregate', name, args, distinct: false, type, nullable: true }, 'row');
  const row = toAttribute(picked);
  const columns = output.map(({ name, id, type, nullable }, i) =>
    alias(call('struct_field', [row, literal(keys.length + i, INTEGER)], type, { nullable }), name, id),
  );
  return project(columns, filter(isNotNull(row), aggregate([], [picked], source)));
}

/** In a struct null is least. Where it should be greatest, a flag goes before the key. */
function structKeys({ expression, descending, nullsFirst }: SortOrder): Expression[] {
  return descending === nullsFirst ? [isNull(expression), expression] : [expression];
}
