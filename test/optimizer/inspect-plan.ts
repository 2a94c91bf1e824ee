import { forEachNode } from '../../src/plan/expression-tree.js';
import { expressionsOf, inputsOf, nodesOf } from '../../src/plan/logical-tree.js';
import { sameType } from '../../src/types/type-names.js';

const sameTypes = (left, right) =>
  left.length === right.length && left.every(({ type }, i) => sameType(type, right[i].type));

/** What is wrong with the plan that a rule made, if anything. */
export function inspectPlan(after, before) {
  const isSame = ({ id, name }, i) => id === before.output[i].id && name === before.output[i].name;
  if (!sameTypes(after.output, before.output) || !after.output.every(isSame)) return 'its columns changed';
  const made = new Set();
  for (const node of nodesOf(after)) {
    const input = new Map(inputsOf(node).flatMap(({ output }) => output.map((column) => [column.id, column])));
    for (const { id, name } of node.output.filter(({ id }) => !input.has(id))) {
      if (made.has(id)) return `two nodes make ${name}#${id}`;
    }
    for (const { id } of node.output) made.add(input.has(id) ? undefined : id);
    if (node.kind === 'union' && !node.children.every(({ output }) => sameTypes(output, node.output)))
      return 'the branches of a union differ';
    let problem;
    for (const root of expressionsOf(node)) forEachNode(root, (part) => (problem ??= inspectPart(part, root, input)));
    if (problem) return problem;
  }
  return undefined;
}

function inspectPart(part, root, input) {
  if (part.kind === 'outer' || (part.kind === 'subquery' && part.form !== 'scalar')) return 'a subquery is left';
  if (part.kind === 'alias' && part !== root) return `the alias ${part.name} is inside an expression`;
  if (part.kind === 'call' && ['=', '<=>', '<', '<=', '>', '>=', 'in'].includes(part.name))
    return part.args.every(({ type }) => sameType(type, part.args[0].type)) ? undefined : `${part.name} mixes types`;
  if (part.kind !== 'attribute') return undefined;
  const column = input.get(part.id);
  if (!column || !sameType(column.type, part.type)) return `no input has ${part.name}#${part.id}`;
  return column.nullable && !part.nullable ? `${part.name}#${part.id} can be null` : undefined;
}
