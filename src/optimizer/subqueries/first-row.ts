import {
  type AggregateCall,
  alias,
  call,
  type Expression,
  literal,
  type SortOrder,
  toAttribute,
} from '../../plan/expression.js';
import { aggregate, filter, type Limit, local, type LogicalPlan, project } from '../../plan/logical.js';
import { transformUp } from '../../plan/logical-tree.js';
import { isNotNull, isNull } from '../../plan/predicates.js';
import { INTEGER, structField, structType } from '../../types/data-type.js';
import { copyPlan } from './copy-plan.js';
import { inlineProjection } from './limits.js';
import { correlationError, isCorrelatedPlan, type OuterColumns } from './outer-references.js';

/** Writes each correlated `LIMIT 1` as an aggregate, which can be computed for all outer rows at once. */
export function aggregateFirstRows(plan: LogicalPlan, outer: OuterColumns): LogicalPlan {
  return transformUp(plan, (node) => {
    if (node.kind !== 'limit' || !isCorrelatedPlan(node, outer)) return node;
    if (node.count === 0) return local([], node.output);
    return node.count === 1 && node.offset === 0 ? aggregateFirstRow(node) : node;
  });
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
  const order = source.kind === 'sort' ? source.order : [];
  if (order.some(({ descending }) => descending !== order[0].descending))
    throw correlationError('below a LIMIT whose ORDER BY mixes ASC and DESC', 'Sort in one direction.');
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
