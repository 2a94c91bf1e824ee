import type { LogicalPlan, Union } from '../../plan/logical.js';
import { transformDown } from '../../plan/logical-tree.js';
import { hasColumns } from '../plan-parts.js';
import { rule } from '../rule.js';

/** Unions of unions become one. Below a `DISTINCT`, the branches need no `DISTINCT` of their own. */
export const combineUnions = rule('CombineUnions', (plan) =>
  transformDown(plan, (node) => {
    if (node.kind === 'union') return flatten(node, false);
    if (node.kind !== 'aggregate' || node.child.kind !== 'union' || !isDistinct(node)) return node;
    const child = flatten(node.child, true);
    return child === node.child ? node : { ...node, child };
  }),
);

function isDistinct(plan: LogicalPlan): boolean {
  return plan.kind === 'aggregate' && plan.groups.length > 0 && hasColumns(plan.child, plan.output);
}

/** Whether the plan only gives other names to its child's columns. A union goes by position. */
function onlyRenames(plan: LogicalPlan): boolean {
  if (plan.kind !== 'project' || plan.output.length !== plan.child.output.length) return false;
  return plan.expressions.every((named, i) => {
    const source = named.kind === 'alias' ? named.child : named;
    return source.kind === 'attribute' && source.id === plan.child.output[i].id;
  });
}

function flatten(union: Union, ignoresDuplicates: boolean): Union {
  const children: LogicalPlan[] = [];
  const pending = union.children.toReversed();
  let changed = false;
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.kind === 'union') pending.push(...next.children.toReversed());
    else if ('child' in next && (onlyRenames(next) || (ignoresDuplicates && isDistinct(next))))
      pending.push(next.child);
    else {
      children.push(next);
      continue;
    }
    changed = true;
  }
  return changed ? { ...union, children } : union;
}
