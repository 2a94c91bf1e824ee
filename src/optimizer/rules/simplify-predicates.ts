import { type Expression, FALSE } from '../../plan/expression.js';
import { mapChildren } from '../../plan/expression-tree.js';
import { mapExpressions, transformUp } from '../../plan/logical-tree.js';
import { compare } from '../../plan/predicates.js';
import { isLiteral } from '../expression-traits.js';
import { rule } from '../rule.js';

/** A filter or a join asks only whether its condition is true, so there null is as good as false. */
export const simplifyPredicates = rule('SimplifyPredicates', (plan) =>
  transformUp(plan, (node) => {
    if (node.kind === 'filter' && isLiteral(node.condition, true)) return node.child;
    if (node.kind === 'join' && node.condition && isLiteral(node.condition, true))
      return { ...node, condition: undefined };
    return node.kind === 'filter' || node.kind === 'join' ? mapExpressions(node, simplify) : node;
  }),
);

function simplify(condition: Expression): Expression {
  if (isLiteral(condition, null)) return FALSE;
  if (condition.kind !== 'call') return condition;
  const { name, args } = condition;
  if (name === 'and' || name === 'or') return mapChildren(condition, simplify);
  return name === '<=>' && args.some(({ nullable }) => !nullable) ? compare('=', args[0], args[1]) : condition;
}
