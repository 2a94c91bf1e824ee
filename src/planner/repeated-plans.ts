// Finds what a query computes more than once, as it does for each use of a view or of a query named by WITH.
import { isDeterministic, subqueriesIn } from '../plan/expression-tree.js';
import { fingerprintOf } from '../plan/fingerprint.js';
import type { LogicalPlan } from '../plan/logical.js';
import { expressionsOf, inputsOf, nodesOf } from '../plan/logical-tree.js';

/** Other nodes mostly give too many rows to be worth keeping. This tells most of these apart without a fingerprint. */
function outlineOf(node: LogicalPlan): string | undefined {
  if (node.kind !== 'aggregate' && node.kind !== 'window') return undefined;
  return `${node.kind} ${node.output.map(({ type }) => type.kind).join()}`;
}

/** Visits the nodes of a query and of its subqueries, parents first, but nothing below one for which it gets false. */
function walk(query: LogicalPlan, visit: (node: LogicalPlan) => boolean): void {
  const stack = [query];
  for (let node = stack.pop(); node; node = stack.pop()) {
    if (!visit(node)) continue;
    for (const { plan } of subqueriesIn(expressionsOf(node))) stack.push(plan);
    stack.push(...inputsOf(node).toReversed());
  }
}

/** For each node that gives the same rows as some other, the one among them that is to compute those. */
export function findRepeats(query: LogicalPlan): Map<LogicalPlan, LogicalPlan> {
  const counts = new Map<string | undefined, number>();
  walk(query, (node) => {
    const outline = outlineOf(node);
    if (outline) counts.set(outline, (counts.get(outline) ?? 0) + 1);
    return true;
  });
  const [firsts, repeats] = [new Map<string, LogicalPlan>(), new Map<LogicalPlan, LogicalPlan>()];
  if (![...counts.values()].some((count) => count > 1)) return repeats;
  walk(query, (node) => {
    if ((counts.get(outlineOf(node)) ?? 0) < 2) return true;
    const first = firsts.get(fingerprintOf(node));
    if (first === node) return false;
    if (!first || ![...nodesOf(node)].flatMap(expressionsOf).every(isDeterministic)) {
      firsts.set(fingerprintOf(node), node);
      return true;
    }
    repeats.set(first, first).set(node, first);
    return false;
  });
  return repeats;
}
