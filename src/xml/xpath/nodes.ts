// A document as XPath sees it: every node knows its parent and its place in the document's order.
import type { Remark, XmlNode } from '../tree.js';

export interface Node {
  readonly kind: 'root' | 'element' | 'attribute' | 'text' | Remark['kind'];
  readonly name: string;
  /** Null for the root and for an element. */
  readonly value: string | null;
  readonly parent: Node | undefined;
  readonly order: number;
  readonly attributes: Node[];
  readonly children: Node[];
}

const DECLARES_NAMESPACE = /^xmlns(?::|$)/;

export function documentOf(top: readonly XmlNode[]): Node {
  let order = 0;
  function create(kind: Node['kind'], name: string, value: string | null, parent?: Node): Node {
    return { kind, name, value, parent, order: order++, attributes: [], children: [] };
  }
  function convert(source: XmlNode, parent: Node): Node {
    if (typeof source === 'string') return create('text', '', source, parent);
    if (source.kind !== 'element') return create(source.kind, source.name, source.value, parent);
    const node = create('element', source.name, null, parent);
    // Java keeps an element's attributes in the order of their names.
    for (const { name, value } of source.attributes.toSorted((left, right) => (left.name < right.name ? -1 : 1))) {
      if (!DECLARES_NAMESPACE.test(name)) node.attributes.push(create('attribute', name, value, node));
    }
    for (const child of source.children) node.children.push(convert(child, node));
    return node;
  }
  const root = create('root', '', null);
  for (const source of top) root.children.push(convert(source, root));
  return root;
}

export function textOf(node: Node): string {
  if (node.value !== null) return node.value;
  return node.children.reduce(
    (text, child) => (child.kind === 'text' || child.value === null ? text + textOf(child) : text),
    '',
  );
}

export function inDocumentOrder(nodes: Iterable<Node>): Node[] {
  return [...new Set(nodes)].sort((left, right) => left.order - right.order);
}

function subtree(node: Node, found: Node[] = []): Node[] {
  found.push(node);
  for (const child of node.children) subtree(child, found);
  return found;
}

function lineage(node: Node | undefined): Node[] {
  return node ? [node, ...lineage(node.parent)] : [];
}

const earlier = (node: Node): Node[] => node.parent?.children.filter(({ order }) => order < node.order).reverse() ?? [];
const later = (node: Node): Node[] => node.parent?.children.filter(({ order }) => order > node.order) ?? [];

/** Each gives the nearest node first. */
export const AXES = {
  self: (node) => [node],
  child: (node) => node.children,
  attribute: (node) => node.attributes,
  parent: ({ parent }) => (parent ? [parent] : []),
  descendant: (node) => subtree(node).slice(1),
  'descendant-or-self': (node) => subtree(node),
  ancestor: ({ parent }) => lineage(parent),
  'ancestor-or-self': lineage,
  'following-sibling': (node) => (node.kind === 'attribute' ? [] : later(node)),
  'preceding-sibling': earlier,
  following: (node) =>
    lineage(node)
      .flatMap(later)
      .flatMap((top) => subtree(top)),
  preceding: (node) =>
    lineage(node)
      .flatMap(earlier)
      .flatMap((top) => subtree(top).reverse()),
} satisfies Record<string, (node: Node) => readonly Node[]>;

export type Axis = keyof typeof AXES;
