import type { Expression } from '../../plan/expression.js';
import { type Join, join, type LogicalPlan } from '../../plan/logical.js';
import { transformDown } from '../../plan/logical-tree.js';
import { idsOf, rejectsNulls } from '../expression-traits.js';
import { keepsUnmatched, padsWithNulls, type Side, SIDES } from '../plan-parts.js';
import { rule } from '../rule.js';

/** An outer join need not pad rows with nulls when a condition above it throws those rows away. */
export const strengthenOuterJoins = rule('StrengthenOuterJoins', (plan) => {
  // For each node, the conditions that a row of it must meet to make any difference.
  const demands = new Map<LogicalPlan, readonly Expression[]>();
  return transformDown(plan, (node) => {
    const above = demands.get(node) ?? [];
    if (node.kind === 'filter') demands.set(node.child, [node.condition, ...above]);
    if (node.kind === 'project' || node.kind === 'sort') demands.set(node.child, above);
    if (node.kind !== 'join') return node;
    const result = strengthen(node, above);
    for (const side of SIDES) {
      const own = result.condition && !keepsUnmatched(result.type, side) ? [result.condition] : [];
      demands.set(result[side], [...own, ...above]);
    }
    return result;
  });
});

function strengthen(node: Join, demands: readonly Expression[]): Join {
  if (!SIDES.some((side) => padsWithNulls(node.type, side))) return node;
  const [padsLeft, padsRight] = SIDES.map((side: Side) => {
    const ids = idsOf(node[side].output);
    return padsWithNulls(node.type, side) && !demands.some((condition) => rejectsNulls(condition, ids));
  });
  const type = padsLeft ? (padsRight ? 'full' : 'right') : padsRight ? 'left' : 'inner';
  return type === node.type ? node : join(type, node.left, node.right, node.condition, node);
}
