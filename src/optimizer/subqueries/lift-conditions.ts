// The cheap way to decorrelate: the conditions that read outer columns move up, and become those of a join.
import { alias, type Attribute, type Expression, type NamedExpression, toAttribute } from '../../plan/expression.js';
import { referencesOf, rewriteUp } from '../../plan/expression-tree.js';
import { aggregate, type Aggregate, type Join, join, type LogicalPlan, project } from '../../plan/logical.js';
import { expressionsOf, withInputs } from '../../plan/logical-tree.js';
import { compare, conjuncts } from '../../plan/predicates.js';
import { idsOf, isComparison, readsOnly } from '../expression-traits.js';
import { allOf, conditionsOf, filterBy, partition } from '../plan-parts.js';
import { factorDisjunction } from '../rules/factor-disjunctions.js';
import { isCorrelated, isCorrelatedPlan, type OuterColumns } from './outer-references.js';

/** For each outer row, a subquery's rows are those of `plan` that meet the conditions. It may have more columns. */
export interface Decorrelated {
  readonly plan: LogicalPlan;
  readonly conditions: readonly Expression[];
}

/** Nothing, if a condition cannot get past some node. */
export function liftConditions(plan: LogicalPlan, outer: OuterColumns): Decorrelated | undefined {
  if (!isCorrelatedPlan(plan, outer)) return { plan, conditions: [] };
  switch (plan.kind) {
    case 'filter': {
      const below = liftConditions(plan.child, outer);
      const parts = conjuncts(rewriteUp(plan.condition, factorDisjunction));
      const [lifted, kept] = partition(parts, (part) => isCorrelated(part, outer));
      return below && { plan: filterBy(kept, below.plan), conditions: [...below.conditions, ...lifted] };
    }
    case 'project': {
      const below = !readsOuter(plan, outer) && liftConditions(plan.child, outer);
      if (!below) return undefined;
      const [needed, present] = [referencesOf(below.conditions), idsOf(plan.output)];
      const added = below.plan.output.filter(({ id }) => needed.has(id) && !present.has(id));
      return { plan: project([...plan.expressions, ...added], below.plan), conditions: below.conditions };
    }
    case 'aggregate':
      return plan.groups.length > 0 ? liftOverAggregate(plan, outer) : undefined;
    case 'generate':
    case 'sort': {
      const below = !readsOuter(plan, outer) && liftConditions(plan.child, outer);
      return below ? { ...below, plan: withInputs(plan, [below.plan]) } : undefined;
    }
    case 'limit': {
      // A condition on outer columns alone keeps all of the rows or none, so it makes no difference to which are first.
      const below = liftConditions(plan.child, outer);
      const passes = below && referencesOf(below.conditions).size === 0;
      return passes ? { ...below, plan: withInputs(plan, [below.plan]) } : undefined;
    }
    case 'join':
      return liftOverJoin(plan, outer);
    default:
      return undefined;
  }
}

function readsOuter(node: LogicalPlan, outer: OuterColumns): boolean {
  return expressionsOf(node).some((expression) => isCorrelated(expression, outer));
}

/** `inner = outer` picks whole groups once `inner` is a key. An outer row that matches no input row gets no group. */
export function liftOverAggregate(node: Aggregate, outer: OuterColumns): Decorrelated | undefined {
  const below = !readsOuter(node, outer) && liftConditions(node.child, outer);
  if (!below) return undefined;
  const groups: NamedExpression[] = [...node.groups];
  const keys = idsOf(groups.filter((group): group is Attribute => group.kind === 'attribute'));
  const conditions: Expression[] = [];
  for (const condition of below.conditions) {
    if (readsOnly(condition, keys)) {
      conditions.push(condition);
      continue;
    }
    if (!isComparison(condition) || (condition.name !== '=' && condition.name !== '<=>')) return undefined;
    const [[inner], [other]] = partition(condition.args, (side) => !isCorrelated(side, outer));
    if (!inner || referencesOf([other]).size > 0) return undefined;
    const key = inner.kind === 'attribute' ? inner : alias(inner, 'key');
    groups.push(key);
    keys.add(key.id);
    conditions.push(compare(condition.name, other, toAttribute(key)));
  }
  return { plan: aggregate(groups, node.aggregates, below.plan), conditions };
}

function liftOverJoin(node: Join, outer: OuterColumns): Decorrelated | undefined {
  const [left, right] = [liftConditions(node.left, outer), liftConditions(node.right, outer)];
  if (!left || !right) return undefined;
  const [lifted, kept] = partition(conditionsOf(node), (part) => isCorrelated(part, outer));
  const { type } = node;
  if (lifted.length > 0 && type !== 'inner') return undefined;
  if (left.conditions.length > 0 && (type === 'right' || type === 'full')) return undefined;
  if (right.conditions.length > 0 && type !== 'inner' && type !== 'right') return undefined;
  return {
    plan: join(type, left.plan, right.plan, allOf(kept), node),
    conditions: [...left.conditions, ...right.conditions, ...lifted],
  };
}
