import { filter, type Join, join, type LogicalPlan, project } from '../../plan/logical.js';
import { mapExpressions } from '../../plan/logical-tree.js';
import { allOf, conditionsOf, filterBy, selectColumns } from '../plan-parts.js';
import { Domain } from './domain-join.js';
import { liftConditions } from './lift-conditions.js';
import { aggregateFirstRows } from './first-rows.js';
import { isCorrelatedPlan, type OuterColumns, resolveOuter } from './outer-references.js';

/** A join whose right side reads the left one's columns, as a plain join. */
export function decorrelateLateral(node: Join): LogicalPlan {
  const { type, left, right } = node;
  const outer: OuterColumns = new Map(left.output.map((column) => [column.id, column]));
  const joined =
    type === 'inner' ? filterBy(conditionsOf(node), product(left, right, outer)) : joinRows(node, right, outer);
  return selectColumns(node.output, joined);
}

/** What the right side does row by row can be done after the join, where the left columns are at hand. */
function product(left: LogicalPlan, right: LogicalPlan, outer: OuterColumns): LogicalPlan {
  if (right.kind === 'local' && right.rows.length === 1 && right.output.length === 0) return left;
  if (!isCorrelatedPlan(right, outer)) return join('inner', left, right, undefined);
  if (right.kind !== 'project' && right.kind !== 'filter')
    return joinRows(join('inner', left, right, undefined), right, outer);
  const below = product(left, right.child, outer);
  const above =
    right.kind === 'filter' ? filter(right.condition, below) : project([...left.output, ...right.expressions], below);
  return mapExpressions(above, (root) => resolveOuter(root, outer));
}

function joinRows(node: Join, right: LogicalPlan, outer: OuterColumns): LogicalPlan {
  const rows = aggregateFirstRows(right, outer);
  const { plan, conditions } = liftConditions(rows, outer) ?? new Domain(rows, outer, node.left).decorrelate(rows);
  const lifted = conditions.map((part) => resolveOuter(part, outer));
  return join(node.type, node.left, plan, allOf([...lifted, ...conditionsOf(node)]));
}
