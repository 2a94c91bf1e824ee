import type { Attribute, Expression } from '../../plan/expression.js';
import { forEachNode } from '../../plan/expression-tree.js';
import { aggregate, local, type LogicalPlan, project, scan, union, window } from '../../plan/logical.js';
import { expressionsOf, inputsOf, transform, withInputs } from '../../plan/logical-tree.js';
import { idsOf } from '../expression-traits.js';
import { selectColumns } from '../plan-parts.js';
import { rule } from '../rule.js';

/** Reads and computes only the columns that something uses, and drops the rest before a join or a sort stores them. */
export const pruneColumns = rule('PruneColumns', (plan) => {
  // Ids are unique and parents come first, so on arrival at a node this holds all that is wanted of it.
  const used = idsOf(plan.output);
  const markUsed = (part: Expression): unknown => part.kind === 'attribute' && used.add(part.id);
  const stored = new Map<LogicalPlan, Set<number>>();

  function enter(original: LogicalPlan): LogicalPlan {
    const node = dropUnused(original, used);
    for (const expression of expressionsOf(node)) forEachNode(expression, markUsed);
    if (node.kind === 'union') for (const child of node.children) child.output.forEach(markUsed);
    if (node.kind === 'join' || node.kind === 'sort' || node.kind === 'window' || node.kind === 'repartition') {
      const columns = inputsOf(node).flatMap(({ output }) => output);
      stored.set(node, idsOf(columns.filter(({ id }) => used.has(id))));
    }
    return node;
  }

  return transform(plan, enter, (node, entered) => {
    const ids = stored.get(entered);
    if (!ids) return node;
    const narrow = (input: LogicalPlan): LogicalPlan =>
      selectColumns(
        input.output.filter(({ id }) => ids.has(id)),
        input,
      );
    return withInputs(node, inputsOf(node).map(narrow));
  });
});

function dropUnused(node: LogicalPlan, used: ReadonlySet<number>): LogicalPlan {
  for (;;) {
    if (node.kind === 'join' && node.mark && !used.has(node.mark.id)) node = node.left;
    else if (node.kind === 'window' && !node.functions.some(({ id }) => used.has(id))) node = node.child;
    else break;
  }
  const { output } = node;
  if (output.every(({ id }) => used.has(id))) return node;
  const pick = <T>(items: readonly T[]): T[] => items.filter((_, i) => used.has(output[i].id));
  switch (node.kind) {
    case 'scan':
      return scan(node.table, pick(node.fields), pick(output));
    case 'local':
      return local(node.rows.map(pick), pick(output));
    case 'project':
      return project(pick(node.expressions), node.child);
    case 'aggregate': {
      const aggregates = node.aggregates.filter(({ id }) => used.has(id));
      if (node.groups.length + aggregates.length === 0) return local([[]], []);
      return aggregates.length < node.aggregates.length ? aggregate(node.groups, aggregates, node.child) : node;
    }
    case 'window': {
      const functions = node.functions.filter(({ id }) => used.has(id));
      return functions.length < node.functions.length ? window({ ...node, functions }, node.child) : node;
    }
    case 'union':
      return union(
        node.children.map((child) => project(pick<Attribute>(child.output), child)),
        pick(output),
      );
    default:
      return node;
  }
}
