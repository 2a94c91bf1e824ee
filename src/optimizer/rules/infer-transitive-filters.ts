import type { Attribute, Expression } from '../../plan/expression.js';
import { expressionKey, isDeterministic, referencesOf, someNode } from '../../plan/expression-tree.js';
import type { Join, LogicalPlan } from '../../plan/logical.js';
import { nodesOf, transformUp, withInputs } from '../../plan/logical-tree.js';
import { conjuncts } from '../../plan/predicates.js';
import { containsType, isFloating } from '../../types/data-type.js';
import { canRaise, equatedColumns, idsOf, readsOnly } from '../expression-traits.js';
import { conditionsOf, filterBy, keepsUnmatched, padsWithNulls, SIDES, withoutRepeats } from '../plan-parts.js';
import { rule } from '../rule.js';
import { substitute } from '../substitution.js';

/** Where `a.k = b.k` joins two inputs, what is known of `a.k` also filters `b`. */
export const inferTransitiveFilters = rule('InferTransitiveFilters', (plan) => {
  if (![...nodesOf(plan)].some(({ kind }) => kind === 'join')) return plan;
  const known = new Map<LogicalPlan, readonly Expression[]>();
  const factsOf = (input: LogicalPlan): readonly Expression[] => known.get(input) ?? [];
  return transformUp(plan, (node) => {
    const [result, facts] = node.kind === 'join' ? inferAcross(node, factsOf) : [node, factsAbove(node, factsOf)];
    known.set(result, facts);
    return result;
  });
});

/** Conditions that hold of every row of a plan. Each tests one column, or equates two. */
type Facts = (plan: LogicalPlan) => readonly Expression[];

/** Equal floating-point numbers can still be told apart: 0 and -0 print differently. */
function isFact(condition: Expression): boolean {
  if (!equatedColumns(condition) && referencesOf([condition]).size !== 1) return false;
  const isUnfit = (node: Expression): boolean =>
    node.kind === 'subquery' || (node.kind === 'attribute' && containsType(node.type, isFloating));
  return isDeterministic(condition) && !canRaise(condition) && !someNode(condition, isUnfit);
}

function factsAbove(node: LogicalPlan, factsOf: Facts): readonly Expression[] {
  if (!('child' in node)) return [];
  const below = factsOf(node.child);
  if (node.kind === 'filter') return [...below, ...conjuncts(node.condition).filter(isFact)];
  if (below.length === 0 || (node.kind !== 'project' && node.kind !== 'aggregate')) return below;
  const renamed = new Map<number, Attribute>();
  (node.kind === 'project' ? node.expressions : node.groups).forEach((named, i) => {
    const source = named.kind === 'alias' ? named.child : named;
    if (source.kind === 'attribute') renamed.set(source.id, node.output[i]);
  });
  const kept = new Set(renamed.keys());
  return below.filter((fact) => readsOnly(fact, kept)).map((fact) => substitute(fact, renamed));
}

function inferAcross(node: Join, factsOf: Facts): [LogicalPlan, readonly Expression[]] {
  const own = conditionsOf(node).filter(isFact);
  const implied = spread([...factsOf(node.left), ...factsOf(node.right), ...own]);
  const facts = node.type === 'inner' ? [...own] : [];
  const inputs = SIDES.map((side) => {
    const input = node[side];
    const [ids, held] = [idsOf(input.output), new Set(factsOf(input).map(expressionKey))];
    const isNew = (test: Expression): boolean => readsOnly(test, ids) && !held.has(expressionKey(test));
    const added = keepsUnmatched(node.type, side) ? [] : implied.filter(isNew);
    if (!padsWithNulls(node.type, side)) facts.push(...factsOf(input), ...added);
    return filterBy(added, input);
  });
  const visible = idsOf(node.output);
  return [withInputs(node, inputs), facts.filter((fact) => readsOnly(fact, visible))];
}

/** Each test of one column, for that column and for all that equal it. */
function spread(facts: readonly Expression[]): Expression[] {
  const tests = withoutRepeats(facts.filter((fact) => !equatedColumns(fact)));
  if (tests.length === 0) return [];
  const equals = new Map<number, Attribute[]>();
  for (const [left, right] of facts.map(equatedColumns).filter((pair) => pair !== undefined)) {
    equals.set(left.id, [...(equals.get(left.id) ?? []), right]);
    equals.set(right.id, [...(equals.get(right.id) ?? []), left]);
  }
  const seen = new Set(tests.map(expressionKey));
  for (const test of tests) {
    const [id] = referencesOf([test]);
    for (const other of equals.get(id) ?? []) {
      const copy = substitute(test, new Map([[id, other]]));
      if (seen.size < seen.add(expressionKey(copy)).size) tests.push(copy);
    }
  }
  return tests;
}
