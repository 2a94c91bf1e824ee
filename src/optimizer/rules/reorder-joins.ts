import { type LogicalPlan, project } from '../../plan/logical.js';
import { transform } from '../../plan/logical-tree.js';
import { joinGraphOf, movableInputsOf } from '../joins/join-graph.js';
import { cheapestJoinTree } from '../joins/join-search.js';
import { hasColumns } from '../plan-parts.js';
import { rule } from '../rule.js';

/** More joins than this are ordered in separate groups, since the search takes cubic time. */
const MAX_JOINS_PER_GROUP = 63;

/** Finds the cheapest order and build sides for each group of joins that can change places. */
export const reorderJoins = rule('ReorderJoins', (plan) => {
  const [roots, members] = [new Set<LogicalPlan>(), new Set<LogicalPlan>()];

  function findGroup(node: LogicalPlan): LogicalPlan {
    if (node.kind !== 'join' || members.has(node) || !movableInputsOf(node)) return node;
    roots.add(node);
    const pending: LogicalPlan[] = [node];
    for (let next = pending.pop(), joins = 0; next && joins < MAX_JOINS_PER_GROUP; next = pending.pop()) {
      const inputs = movableInputsOf(next);
      if (!inputs) continue;
      members.add(next);
      pending.push(...inputs);
      if (next.kind === 'join') joins++;
    }
    return node;
  }

  // Groups further down are done first. Their joins then have build sides, which ends the group above.
  return transform(plan, findGroup, (node, entered) => {
    if (!roots.has(entered)) return node;
    const graph = joinGraphOf(node);
    const joined = cheapestJoinTree(graph);
    return hasColumns(joined, node.output) ? joined : project(graph.output, joined);
  });
});
