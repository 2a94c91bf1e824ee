import { SparkError } from '../../errors/spark-error.js';
import { evaluateConstants } from '../../functions/constants.js';
import { type Call, type Expression, literal } from '../../plan/expression.js';
import { childrenOf, replace } from '../../plan/expression-tree.js';
import { expressionsOf, mapExpressions, nodesOf, transformUp } from '../../plan/logical-tree.js';
import { rule } from '../rule.js';

/** Constant calls that raise an error. Each stays in the plan, where it raises only if a row reaches it. */
const failing = new WeakSet<Expression>();

/** Computes what is the same for every row. All of a plan's constants go together, since each run compiles code. */
export const foldConstants = rule('FoldConstants', (plan) => {
  const constants: Call[] = [];
  for (const node of nodesOf(plan)) for (const root of expressionsOf(node)) collect(root, constants);
  const values = new Map<Expression, Expression>();
  evaluate(constants, values);
  if (values.size === 0) return plan;
  return transformUp(plan, (node) => mapExpressions(node, (root) => replace(root, (part) => values.get(part))));
});

/** Adds the largest constant calls in the expression, and says whether it is constant as a whole. */
function collect(expression: Expression, constants: Call[]): boolean {
  if (expression.kind === 'attribute') return false;
  const before = constants.length;
  let isConstant = true;
  for (const child of childrenOf(expression)) isConstant = collect(child, constants) && isConstant;
  if (expression.kind !== 'call') return expression.kind === 'literal';
  if (!isConstant || expression.nondeterministic || expression.code || failing.has(expression)) return false;
  constants.length = before;
  constants.push(expression);
  return true;
}

function evaluate(constants: readonly Call[], values: Map<Expression, Expression>): void {
  if (constants.length === 0) return;
  try {
    evaluateConstants(constants).forEach((value, i) => values.set(constants[i], literal(value, constants[i].type)));
  } catch (error) {
    if (!(error instanceof SparkError)) throw error;
    const half = constants.length >> 1;
    if (half === 0) failing.add(constants[0]);
    const inside = constants[0].args.filter((arg) => arg.kind === 'call');
    for (const part of half > 0 ? [constants.slice(0, half), constants.slice(half)] : [inside]) evaluate(part, values);
  }
}
