import type { Expression } from '../../plan/expression.js';
import { replace } from '../../plan/expression-tree.js';
import type { LogicalPlan } from '../../plan/logical.js';
import { mapExpressions, transformUp } from '../../plan/logical-tree.js';
import { rule, type Rule } from '../rule.js';

/** Optimizes the plans of the subqueries that are left, which run by themselves. Each is done once. */
export function optimizeSubqueries(optimize: (plan: LogicalPlan) => LogicalPlan): Rule {
  const results = new Map<LogicalPlan, LogicalPlan>();
  function optimizeOnce(node: Expression): Expression | undefined {
    if (node.kind !== 'subquery') return undefined;
    const plan = results.get(node.plan) ?? optimize(node.plan);
    results.set(node.plan, plan).set(plan, plan);
    return plan === node.plan ? node : { ...node, plan };
  }
  const optimizeIn = (root: Expression): Expression => (root.kind === 'attribute' ? root : replace(root, optimizeOnce));
  return rule('OptimizeSubqueries', (plan) => transformUp(plan, (node) => mapExpressions(node, optimizeIn)));
}
