import type { Value } from '../../types/value.js';

/** A grouping set. For each group of the aggregate: nothing if the set groups by it, or the constant that it gives there. */
export type KeySet = readonly (Value | undefined)[];

/** One table of groups, the sets that are exactly it, and the coarser tables that are filled from it. */
export interface SetTree {
  /** Positions among the aggregate's groups. */
  readonly keys: readonly number[];
  readonly sets: KeySet[];
  readonly children: SetTree[];
}

export const keysOfSet = (set: KeySet): number[] => [...set.keys()].filter((i) => set[i] === undefined);

/** The root has the keys of all sets. Each other table hangs below one that has its keys and as few more as possible. */
export function setTreeOf(sets: readonly KeySet[]): SetTree {
  const tables: SetTree[] = [{ keys: [...new Set(sets.flatMap(keysOfSet))], sets: [], children: [] }];
  for (const set of sets.toSorted((left, right) => keysOfSet(right).length - keysOfSet(left).length)) {
    const keys = keysOfSet(set);
    const parent = tables.findLast((table) => keys.every((key) => table.keys.includes(key))) as SetTree;
    if (parent.keys.length === keys.length) parent.sets.push(set);
    else parent.children.push((tables[tables.length] = { keys, sets: [set], children: [] }));
  }
  return tables[0];
}
