import type { Call, Expression } from '../plan/expression.js';
import { rewriteUp } from '../plan/expression-tree.js';
import type { LogicalPlan } from '../plan/logical.js';
import { mapExpressions, transformUp } from '../plan/logical-tree.js';

export interface Rule {
  readonly name: string;
  /** Gives a plan with the same columns and rows: the very same object when there is nothing to do. */
  readonly apply: (plan: LogicalPlan) => LogicalPlan;
  /** A query cannot run without it, so it cannot be excluded. */
  readonly required?: boolean;
}

export function rule(name: string, apply: Rule['apply']): Rule {
  return { name, apply };
}

/** A rule that rewrites each call of the plan, its arguments first. */
export function callRule(name: string, rewrite: (call: Call) => Expression): Rule {
  const rewriteNode = (node: Expression): Expression => (node.kind === 'call' ? rewrite(node) : node);
  const rewriteAll = (root: Expression): Expression =>
    root.kind === 'attribute' ? root : rewriteUp(root, rewriteNode);
  return rule(name, (plan) => transformUp(plan, (node) => mapExpressions(node, rewriteAll)));
}
