import type { Expression } from '../../plan/expression.js';
import { replace } from '../../plan/expression-tree.js';
import type { LogicalPlan } from '../../plan/logical.js';
import { mapExpressions, transformUp } from '../../plan/logical-tree.js';
import { RecursiveTable } from '../../plan/recursion.js';
import { SharedTable } from '../../plan/shared-table.js';
import { rule, type Rule } from '../rule.js';

/** Optimizes the plans that run by themselves: the subqueries that are left, and those of WITH. Each is done once. */
export function optimizeSubqueries(optimize: (plan: LogicalPlan) => LogicalPlan): Rule {
  const results = new Map<LogicalPlan, LogicalPlan>();
  function once(original: LogicalPlan): LogicalPlan {
    const plan = results.get(original) ?? optimize(original);
    results.set(original, plan).set(plan, plan);
    return plan;
  }
  function inSubquery(node: Expression): Expression | undefined {
    if (node.kind !== 'subquery') return undefined;
    const plan = once(node.plan);
    return plan === node.plan ? node : { ...node, plan };
  }
  function inNode(node: LogicalPlan): LogicalPlan {
    if (node.kind !== 'scan')
      return mapExpressions(node, (root) => (root.kind === 'attribute' ? root : replace(root, inSubquery)));
    const table =
      node.table instanceof RecursiveTable || node.table instanceof SharedTable ? node.table.map(once) : node.table;
    return table === node.table ? node : { ...node, table };
  }
  return rule('OptimizeSubqueries', (plan) => transformUp(plan, inNode));
}
