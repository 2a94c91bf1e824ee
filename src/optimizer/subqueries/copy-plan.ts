import { type Attribute, type Expression, newAttribute } from '../../plan/expression.js';
import { rewriteUp } from '../../plan/expression-tree.js';
import { expand, generate, join, type LogicalPlan, mapBatches } from '../../plan/logical.js';
import { mapExpressions, transformUp } from '../../plan/logical-tree.js';
import { checkCopySize } from './limits.js';

/** The same plan with new ids, so that it can stand beside the original. */
export function copyPlan(plan: LogicalPlan): LogicalPlan {
  checkCopySize(plan);
  const ids = new Map<number, number>();
  function renew<T extends Pick<Attribute, 'id' | 'name' | 'type'>>(column: T): T {
    if (!ids.has(column.id)) ids.set(column.id, newAttribute(column.name, column.type, true).id);
    return { ...column, id: ids.get(column.id) };
  }
  const renewPart = (part: Expression): Expression => ('id' in part ? renew(part) : part);
  return transformUp(plan, (original) => {
    const node = mapExpressions(original, (root) => rewriteUp(root, renewPart));
    if (node.kind === 'mapBatches') return mapBatches({ ...node, made: node.made.map(renew) });
    if (node.kind === 'join')
      return join(node.type, node.left, node.right, node.condition, { mark: node.mark && renew(node.mark) });
    if (node.kind === 'expand') return expand({ ...node, tags: node.tags.map(renew) }, node.child);
    if (node.kind === 'generate')
      return generate({ ...node, columns: [renew(node.columns[0]), renew(node.columns[1])] }, node.child);
    return 'child' in node ? node : { ...node, output: node.output.map(renew) };
  });
}
