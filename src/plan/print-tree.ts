/** Lists in a plan are cut after this many items, as in Spark. */
const MAX_LISTED = 25;

export function printList<T>(items: readonly T[], print: (item: T) => string): string {
  if (items.length <= MAX_LISTED) return items.map((item) => print(item)).join(', ');
  const shown = items.slice(0, MAX_LISTED - 1);
  return `${printList(shown, print)}, ... ${items.length - shown.length} more fields`;
}

/** One line for each node, with its children below it. It keeps a stack of its own, since plans have any depth. */
export function printTree<T>(root: T, label: (node: T) => string, childrenOf: (node: T) => readonly T[]): string {
  const lines: string[] = [];
  const stack = [{ node: root, branch: '', indent: '' }];
  for (let next = stack.pop(); next; next = stack.pop()) {
    const { node, branch, indent } = next;
    lines.push(branch + label(node));
    childrenOf(node)
      .toReversed()
      .forEach((child, fromEnd) => {
        const [fork, trunk] = fromEnd === 0 ? ['+- ', '   '] : [':- ', ':  '];
        stack.push({ node: child, branch: indent + fork, indent: indent + trunk });
      });
  }
  return lines.join('\n');
}
