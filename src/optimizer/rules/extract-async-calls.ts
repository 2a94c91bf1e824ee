import { unsupported } from '../../errors/spark-error.js';
import { type Call, type Expression, newAttribute } from '../../plan/expression.js';
import { expressionKey, forEachNode, replace, someNode } from '../../plan/expression-tree.js';
import { filter, join, type LogicalPlan, mapBatches } from '../../plan/logical.js';
import { expressionsOf, inputsOf, mapExpressions, transformUp, withInputs } from '../../plan/logical-tree.js';
import { and, conjuncts } from '../../plan/predicates.js';
import { idsOf, readsOnly } from '../expression-traits.js';
import { allOf, filterBy, partition, selectColumns } from '../plan-parts.js';
import type { Rule } from '../rule.js';

const isAsync = (node: Expression): node is Call => node.kind === 'call' && node.code?.pulls === true;
const waits = (expression: Expression): boolean => someNode(expression, isAsync);

/** An expression cannot wait, so each call of an async function becomes a column that a step of its own adds to the input. */
export const extractAsyncCalls: Rule = {
  name: 'ExtractAsyncCalls',
  required: true,
  apply: (plan) =>
    transformUp(plan, (node) => (expressionsOf(node).some(waits) ? selectColumns(node.output, extract(node)) : node)),
};

function extract(node: LogicalPlan): LogicalPlan {
  let innermost: Call | undefined;
  for (const root of expressionsOf(node))
    forEachNode(root, (part) => isAsync(part) && !part.args.some(waits) && (innermost ??= part));
  if (!innermost) return node;
  const call = innermost;
  if (node.kind === 'filter') {
    // The conditions before the call spare it the rows that they drop.
    const parts = conjuncts(node.condition);
    const first = parts.findIndex(waits);
    if (first > 0) return extract(filter(and(...parts.slice(first)), filterBy(parts.slice(0, first), node.child)));
  }
  const inputs = [...inputsOf(node)];
  const side = inputs.findIndex(({ output }) => readsOnly(call, idsOf(output)));
  if (side < 0) {
    if (node.kind !== 'join' || node.type !== 'inner')
      throw unsupported('an async function of both sides of a join that is not inner', call.origin);
    const [later, own] = partition(conjuncts(node.condition!), waits);
    return extract(filterBy(later, join('inner', node.left, node.right, allOf(own), node)));
  }
  const result = newAttribute('_awaited', call.type, call.nullable);
  inputs[side] = mapBatches({
    code: call.code!,
    args: call.args,
    kept: inputs[side].output,
    made: [result],
    child: inputs[side],
  });
  const isSame = (part: Expression): boolean => isAsync(part) && expressionKey(part) === expressionKey(call);
  return extract(
    mapExpressions(withInputs(node, inputs), (root) => replace(root, (part) => (isSame(part) ? result : undefined))),
  );
}
