import { NOW } from '../../functions/casts/resolve-cast.js';
import { type Expression, isCall, literal } from '../../plan/expression.js';
import { rewriteUp } from '../../plan/expression-tree.js';
import type { LogicalPlan } from '../../plan/logical.js';
import { mapExpressions, transformUp } from '../../plan/logical-tree.js';
import { TIMESTAMP } from '../../types/data-type.js';
import { currentInstant } from '../../types/time-zone.js';
import type { Rule } from '../rule.js';

/** Every mention of the present in a query, its subqueries included, becomes one instant. */
export const pinCurrentTime: Rule = {
  name: 'PinCurrentTime',
  required: true,
  apply: (plan) => pin(plan, literal(currentInstant(), TIMESTAMP)),
};

function pin(plan: LogicalPlan, now: Expression): LogicalPlan {
  function pinNode(node: Expression): Expression {
    if (node.kind !== 'subquery') return isCall(node, NOW.name) ? now : node;
    const pinned = pin(node.plan, now);
    return pinned === node.plan ? node : { ...node, plan: pinned };
  }
  return transformUp(plan, (node) => mapExpressions(node, (root) => rewriteUp(root, pinNode)));
}
