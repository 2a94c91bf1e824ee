// Puts what a projection computes in the place of the columns that it makes.
import { alias, type Expression, type NamedExpression } from '../plan/expression.js';
import { childrenOf, replace } from '../plan/expression-tree.js';

export type Definitions = ReadonlyMap<number, Expression>;

/** Expressions are walked by recursion, here and in the code generator, so no rule builds a deeper one. */
export const MAX_DEPTH = 200;

export function definitionsOf(expressions: readonly NamedExpression[]): Map<number, Expression> {
  const definitions = new Map<number, Expression>();
  for (const named of expressions) if (named.kind === 'alias') definitions.set(named.id, named.child);
  return definitions;
}

export function substitute(expression: Expression, definitions: Definitions): Expression {
  return replace(expression, (node) => (node.kind === 'attribute' ? definitions.get(node.id) : undefined));
}

/** The column keeps its name and its id. */
export function substituteNamed(named: NamedExpression, definitions: Definitions): NamedExpression {
  if (named.kind === 'alias') return substitute(named, definitions) as NamedExpression;
  const definition = definitions.get(named.id);
  return definition ? alias(definition, named.name, named.id) : named;
}

interface Extent {
  readonly depth: number;
  /** A part that occurs twice counts twice. */
  readonly nodes: number;
}

const LEAF: Extent = { depth: 1, nodes: 1 };
const extents = new WeakMap<Expression, Extent>();

export function extentOf(expression: Expression): Extent {
  const children = childrenOf(expression);
  if (children.length === 0) return LEAF;
  let extent = extents.get(expression);
  if (!extent) {
    extent = children
      .map(extentOf)
      .reduce((all, { depth, nodes }) => ({ depth: Math.max(all.depth, depth + 1), nodes: all.nodes + nodes }), LEAF);
    extents.set(expression, extent);
  }
  return extent;
}
