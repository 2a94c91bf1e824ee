import { localName } from '../tree.js';
import { asBoolean, asNodes, asNumber, type Focus, LIBRARY, type Result } from './library.js';
import { AXES, inDocumentOrder, type Node, textOf } from './nodes.js';
import type { Operator, Step, XPath } from './syntax.js';

type Atom = string | number | boolean;

const ARITHMETIC: Partial<Record<Operator, (left: number, right: number) => number>> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  div: (left, right) => left / right,
  mod: (left, right) => left % right,
};

const COMPARISONS: Partial<Record<Operator, (left: Atom, right: Atom) => boolean>> = {
  '=': areEqual,
  '!=': (left, right) => !areEqual(left, right),
  '<': (left, right) => asNumber(left) < asNumber(right),
  '<=': (left, right) => asNumber(left) <= asNumber(right),
  '>': (left, right) => asNumber(left) > asNumber(right),
  '>=': (left, right) => asNumber(left) >= asNumber(right),
};

export function evaluate(path: XPath, focus: Focus): Result {
  switch (path.kind) {
    case 'constant':
      return path.value;
    case 'context':
      return [focus.node];
    case 'root':
      return AXES['ancestor-or-self'](focus.node).slice(-1);
    case 'negation':
      return -asNumber(evaluate(path.operand, focus));
    case 'binary':
      return combine(path.operator, evaluate(path.left, focus), () => evaluate(path.right, focus));
    case 'call': {
      const [, , compute] = LIBRARY[path.name];
      return compute(
        path.args.map((argument) => evaluate(argument, focus)),
        focus,
      );
    }
    case 'filter':
      return path.predicates.reduce(keepWhere, asNodes(evaluate(path.from, focus)));
    case 'step': {
      const found = new Set<Node>();
      for (const node of asNodes(evaluate(path.from, focus))) for (const next of take(path.step, node)) found.add(next);
      return inDocumentOrder(found);
    }
  }
}

function take({ axis, type, name, predicates }: Step, from: Node): readonly Node[] {
  const kind = type !== 'named' ? type : axis === 'attribute' ? 'attribute' : 'element';
  // As in Spark, a name finds its nodes under any prefix, and a name with a prefix finds none.
  const matches = (node: Node): boolean =>
    kind === 'node' || (node.kind === kind && (name === undefined || localName(node.name) === name));
  return predicates.reduce(keepWhere, AXES[axis](from).filter(matches));
}

function keepWhere(nodes: readonly Node[], predicate: XPath): readonly Node[] {
  return nodes.filter((node, i) => {
    const result = evaluate(predicate, { node, position: i + 1, size: nodes.length });
    return typeof result === 'number' ? result === i + 1 : asBoolean(result);
  });
}

function combine(operator: Operator, left: Result, computeRight: () => Result): Result {
  if (operator === 'or') return asBoolean(left) || asBoolean(computeRight());
  if (operator === 'and') return asBoolean(left) && asBoolean(computeRight());
  const right = computeRight();
  if (operator === '|') return inDocumentOrder([...asNodes(left), ...asNodes(right)]);
  const holds = COMPARISONS[operator];
  if (!holds) return ARITHMETIC[operator]!(asNumber(left), asNumber(right));
  const others = atomsOf(right, left);
  return atomsOf(left, right).some((one) => others.some((other) => holds(one, other)));
}

/** Nodes compare as any one of their texts, except with a boolean. */
function atomsOf(side: Result, otherSide: Result): readonly Atom[] {
  if (typeof side !== 'object') return [side];
  return typeof otherSide === 'boolean' ? [asBoolean(side)] : side.map(textOf);
}

function areEqual(left: Atom, right: Atom): boolean {
  if (typeof left === 'boolean' || typeof right === 'boolean') return asBoolean(left) === asBoolean(right);
  return typeof left === 'number' || typeof right === 'number' ? asNumber(left) === asNumber(right) : left === right;
}
