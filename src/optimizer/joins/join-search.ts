import type { LogicalPlan } from '../../plan/logical.js';
import { totalOf } from '../costs/join-cost.js';
import type { JoinGraph, RelationSet } from './join-graph.js';
import { type JoinTree, JoinTrees } from './join-trees.js';

/** The exhaustive search takes about three times as long for each further relation. */
const MAX_EXHAUSTIVE_RELATIONS = 10;

export function cheapestJoinTree(graph: JoinGraph): LogicalPlan {
  const trees = new JoinTrees(graph);
  const exhaustive = trees.leaves.length <= MAX_EXHAUSTIVE_RELATIONS ? searchExhaustively(trees) : undefined;
  return (exhaustive ?? searchGreedily(trees)).toPlan();
}

/** The cheapest tree of any shape for each set of relations, small sets first. Nothing, if a product is needed. */
function searchExhaustively(trees: JoinTrees): JoinTree | undefined {
  const bySize = [[], trees.leaves];
  for (let size = 2; size <= trees.leaves.length; size++) {
    const best = new Map<RelationSet, JoinTree>();
    for (let smaller = 1; smaller * 2 <= size; smaller++) {
      for (const first of bySize[size - smaller]) {
        for (const second of bySize[smaller]) {
          if (first.set & second.set || (smaller * 2 === size && first.set > second.set)) continue;
          if (trees.link(first, second) !== 'condition') continue;
          const tree = trees.join(first, second);
          const rival = best.get(tree.set);
          if (!rival || totalOf(tree) < totalOf(rival)) best.set(tree.set, tree);
        }
      }
    }
    bySize.push([...best.values()]);
  }
  return bySize[trees.leaves.length][0];
}

/** Again and again, makes the join that gives the fewest rows. Products come last. */
function searchGreedily(trees: JoinTrees): JoinTree {
  let forest: JoinTree[] = [];
  let options: { tree: JoinTree; isProduct: boolean }[] = [];
  function plant(tree: JoinTree): void {
    forest = forest.filter(({ set }) => !(set & tree.set));
    options = options.filter((option) => !(option.tree.set & tree.set));
    for (const other of forest) {
      const link = trees.link(other, tree);
      if (link) options.push({ tree: trees.join(other, tree), isProduct: link === 'product' });
    }
    forest.push(tree);
  }
  trees.leaves.forEach(plant);
  while (forest.length > 1) {
    const related = options.filter(({ isProduct }) => !isProduct);
    const choices = (related.length > 0 ? related : options).map(({ tree }) => tree);
    plant(choices.reduce((best, tree) => (tree.rows < best.rows ? tree : best)));
  }
  return forest[0];
}
