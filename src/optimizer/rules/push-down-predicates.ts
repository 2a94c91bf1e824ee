import type { Attribute, Expression, NamedExpression } from '../../plan/expression.js';
import { isDeterministic, referencesOf } from '../../plan/expression-tree.js';
import { type Filter, type Join, join, type LogicalPlan } from '../../plan/logical.js';
import { transformDown, withInputs } from '../../plan/logical-tree.js';
import { conjuncts } from '../../plan/predicates.js';
import { callsUserCode } from '../../plan/user-code.js';
import { containsType, isFloating } from '../../types/data-type.js';
import { canRaise, idsOf, readsOnly } from '../expression-traits.js';
import { allOf, conditionsOf, filterBy, keepsUnmatched, padsWithNulls, partition, type Side } from '../plan-parts.js';
import { rule } from '../rule.js';
import { definitionsOf, extentOf, MAX_DEPTH, substitute } from '../substitution.js';

/** A condition takes along the definitions that it reads, which are then computed twice. This bounds the waste. */
const MAX_COPIED_NODES = 64;

/**
 * Moves each condition as near to the scans as it can go. Conditions that meet keep their order, the lower one first,
 * so a guard such as `x <> 0` still comes before the division that it protects.
 */
export const pushDownPredicates = rule('PushDownPredicates', (plan) =>
  transformDown(plan, (node) => {
    if (node.kind === 'filter') return pushFilter(node);
    return node.kind === 'join' ? (pushIntoJoin([], node) ?? node) : node;
  }),
);

function pushFilter(node: Filter): LogicalPlan {
  if (!isDeterministic(node.condition)) return pushDeterministicPart(node);
  const stacked = [node.condition];
  let { child } = node;
  for (; child.kind === 'filter' && isDeterministic(child.condition); child = child.child)
    stacked.push(child.condition);
  const conditions = stacked.reverse().flatMap(conjuncts);
  return pushInto(conditions, child) ?? (child === node.child ? node : filterBy(conditions, child));
}

/** A condition such as `rand() < 0.1` stays, but must not keep the keys beside it from their join. */
function pushDeterministicPart(node: Filter): LogicalPlan {
  const parts = conjuncts(node.condition);
  const guarded = parts.slice(parts.findIndex((part) => !isDeterministic(part)));
  const [staying, moving] = partition(
    parts,
    (part) => !isDeterministic(part) || (guarded.includes(part) && canRaise(part)),
  );
  return moving.length > 0 ? filterBy(staying, filterBy(moving, node.child)) : node;
}

/** The plan with the conditions applied, if any of them gets past its top node. */
function pushInto(conditions: readonly Expression[], plan: LogicalPlan): LogicalPlan | undefined {
  switch (plan.kind) {
    case 'project':
      return pushThrough(conditions, plan, plan.expressions, () => true);
    case 'aggregate': {
      // Without keys there is a row even for no input, so not even a constant condition may go below.
      const keys = idsOf(plan.output.slice(0, plan.groups.length));
      return keys.size > 0 ? pushThrough(conditions, plan, plan.groups, (part) => readsOnly(part, keys)) : undefined;
    }
    case 'expand':
    case 'generate': {
      if (plan.kind === 'generate' && !isDeterministic(plan.list)) return undefined;
      const own = idsOf(plan.child.output);
      return pushThrough(conditions, plan, [], (part) => readsOnly(part, own));
    }
    case 'window': {
      // Whole partitions may go. Equal floating-point keys can still be told apart.
      const keys = plan.partitionBy.filter(
        (key): key is Attribute => key.kind === 'attribute' && !containsType(key.type, isFloating),
      );
      const ids = idsOf(keys);
      return pushThrough(conditions, plan, [], (part) => readsOnly(part, ids) && !canRaise(part));
    }
    case 'sort':
    case 'repartition':
      return withInputs(plan, [filterBy(conditions, plan.child)]);
    case 'union': {
      const filterBranch = (branch: LogicalPlan): LogicalPlan => {
        const columns = new Map(plan.output.map(({ id }, i) => [id, branch.output[i]]));
        const renamed = conditions.map((condition) => substitute(condition, columns));
        return filterBy(renamed, branch);
      };
      return withInputs(plan, plan.children.map(filterBranch));
    }
    case 'join':
      return pushIntoJoin(conditions, plan);
    default:
      return undefined;
  }
}

function pushThrough(
  conditions: readonly Expression[],
  plan: LogicalPlan & { child: LogicalPlan },
  columns: readonly NamedExpression[],
  canPass: (condition: Expression) => boolean,
): LogicalPlan | undefined {
  const definitions = definitionsOf(columns);
  if (![...definitions.values()].every(isDeterministic)) return undefined;
  const [below, above]: Expression[][] = [[], []];
  let isBlocked = false;
  for (const condition of conditions) {
    const inlined = substitute(condition, definitions);
    const { nodes, depth } = extentOf(inlined);
    const growth = nodes - extentOf(condition).nodes;
    const copiesUserCode = [...referencesOf([condition])].some(
      (id) => definitions.has(id) && callsUserCode(definitions.get(id)!),
    );
    const isTooLarge = copiesUserCode || growth > MAX_COPIED_NODES || (growth > 0 && depth > MAX_DEPTH);
    // One that stays only for its size may be the guard of a later one.
    if (isTooLarge || !canPass(condition) || (isBlocked && canRaise(inlined))) above.push(condition);
    else below.push(inlined);
    isBlocked ||= isTooLarge;
  }
  return below.length > 0 ? filterBy(above, withInputs(plan, [filterBy(below, plan.child)])) : undefined;
}

/** Shares out the join's own conditions, and those of a filter above it. */
function pushIntoJoin(filters: readonly Expression[], node: Join): LogicalPlan | undefined {
  const own = conditionsOf(node);
  if (!own.every(isDeterministic)) return undefined;
  let [within, above] = [own, filters];
  const filterSide = (side: Side): LogicalPlan => {
    const ids = idsOf(node[side].output);
    const isFiltered =
      !padsWithNulls(node.type, side) && (side === 'left' || node.type === 'inner' || node.type === 'right');
    const [fromWithin, restWithin] = partition(
      within,
      (part) => !keepsUnmatched(node.type, side) && readsOnly(part, ids),
    );
    const [fromAbove, restAbove] = partition(above, (part) => isFiltered && readsOnly(part, ids));
    [within, above] = [restWithin, restAbove];
    return filterBy([...fromWithin, ...fromAbove], node[side]);
  };
  const [left, right] = [filterSide('left'), filterSide('right')];
  if (node.type === 'inner') [within, above] = [[...within, ...above], []];
  if (within.length === own.length && above.length === filters.length) return undefined;
  return filterBy(above, join(node.type, left, right, allOf(within), node));
}
