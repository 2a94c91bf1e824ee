import { type Expression, isCall } from '../../plan/expression.js';
import { expressionKey, isDeterministic, referencesOf } from '../../plan/expression-tree.js';
import type { Join, LogicalPlan } from '../../plan/logical.js';
import { transformDown, withInputs } from '../../plan/logical-tree.js';
import { conjuncts, or } from '../../plan/predicates.js';
import { canRaise, idsOf, readsOnly } from '../expression-traits.js';
import { allOf, conditionsOf, filterBy, keepsUnmatched, type Side, SIDES } from '../plan-parts.js';
import { rule } from '../rule.js';

/** A join on `(a.x = 1 AND b.y = 2) OR (a.x = 3 AND b.y = 4)` needs only the rows of `a` with `x = 1 OR x = 3`. */
export const deriveFiltersFromDisjunctions = rule('DeriveFiltersFromDisjunctions', (plan) =>
  transformDown(plan, (node) =>
    node.kind === 'join'
      ? withInputs(
          node,
          SIDES.map((side) => filterSide(node, side)),
        )
      : node,
  ),
);

function filterSide(node: Join, side: Side): LogicalPlan {
  const input = node[side];
  const disjunctions = conditionsOf(node).filter((condition) => isCall(condition, 'or'));
  if (disjunctions.length === 0 || keepsUnmatched(node.type, side)) return input;
  const applied = new Set(input.kind === 'filter' ? conjuncts(input.condition).map(expressionKey) : []);
  const derived = relationsIn(input).flatMap(({ output }) => {
    const ids = idsOf(output);
    return disjunctions.flatMap((condition) => weaken(condition, ids) ?? []);
  });
  return filterBy(
    derived.filter((condition) => !applied.has(expressionKey(condition))),
    input,
  );
}

/** What the joins at the top of the plan bring together. */
function relationsIn(plan: LogicalPlan): LogicalPlan[] {
  const relations: LogicalPlan[] = [];
  const pending = [plan];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const isSelection = next.kind === 'project' && next.expressions.every(({ kind }) => kind === 'attribute');
    if (next.kind === 'join') pending.push(next.left, next.right);
    else if ('child' in next && (next.kind === 'filter' || isSelection)) pending.push(next.child);
    else relations.push(next);
  }
  return relations;
}

/** A condition on these columns alone that holds wherever the given one does. */
function weaken(condition: Expression, ids: ReadonlySet<number>): Expression | undefined {
  if (isCall(condition, 'and')) return allOf(condition.args.flatMap((arg) => weaken(arg, ids) ?? []));
  if (isCall(condition, 'or')) {
    const branches = condition.args.map((arg) => weaken(arg, ids));
    return branches.every((branch) => branch !== undefined) ? or(...branches) : undefined;
  }
  const isOnColumns = readsOnly(condition, ids) && referencesOf([condition]).size > 0;
  return isOnColumns && isDeterministic(condition) && !canRaise(condition) ? condition : undefined;
}
