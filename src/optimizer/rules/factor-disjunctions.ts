import type { Expression } from '../../plan/expression.js';
import { isCall } from '../../plan/expression.js';
import { expressionKey } from '../../plan/expression-tree.js';
import { and, conjuncts, disjuncts, or } from '../../plan/predicates.js';
import { canRaise } from '../expression-traits.js';
import { callRule } from '../rule.js';

/** `(a AND b) OR (a AND c)` becomes `a AND (b OR c)`, where `a` can be a join key or go down to a scan. */
export const factorDisjunctions = callRule('FactorDisjunctions', factorDisjunction);

export function factorDisjunction(condition: Expression): Expression {
  if (!isCall(condition, 'or') || !condition.args.some((arg) => isCall(arg, 'and'))) return condition;
  const branches = disjuncts(condition).map(conjuncts);
  const keys = branches.map((branch) => branch.map(expressionKey));
  const common = new Map<string, Expression>();
  for (const part of branches[0]) {
    const key = expressionKey(part);
    // What can raise must not overtake a condition that guards it in any branch.
    const isIn = (branch: string[]): boolean =>
      canRaise(part) ? branch.find((other) => !common.has(other)) === key : branch.includes(key);
    if (keys.every(isIn)) common.set(key, part);
  }
  if (common.size === 0) return condition;
  const rests = branches.map((branch) => branch.filter((part) => !common.has(expressionKey(part))));
  if (rests.some((rest) => rest.length === 0)) return and(...common.values());
  return and(...common.values(), or(...rests.map((rest) => and(...rest))));
}
