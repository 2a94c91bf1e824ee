// ROLLUP and CUBE, written out as the sets that they stand for.
import { sparkError } from '../errors/spark-error.js';
import type { Term } from './unresolved.js';

export type TermSets = readonly (readonly Term[])[];

/** A cube of twelve columns has this many, and each may mean a copy of every row. */
const MAX_SETS = 4096;

function requireFew(count: number): void {
  if (count <= MAX_SETS) return;
  const advice = 'List the sets that you need in GROUPING SETS.';
  throw sparkError('QUERY_TOO_COMPLEX', { subject: 'A GROUP BY', limit: `${MAX_SETS} grouping sets`, advice });
}

/** All the elements, then all but the last, and so on down to none. An element may be several columns. */
export function rollup(elements: TermSets): TermSets {
  requireFew(elements.length + 1);
  return Array.from({ length: elements.length + 1 }, (_, dropped) =>
    elements.slice(0, elements.length - dropped).flat(),
  );
}

/** Every choice among the elements. */
export function cube(elements: TermSets): TermSets {
  return crossSets(elements.map((element) => [element, []]));
}

/** Every way to take one set from each list. */
export function crossSets(lists: readonly TermSets[]): TermSets {
  requireFew(lists.reduce((product, { length }) => product * length, 1));
  return lists.reduce((all, list) => all.flatMap((chosen) => list.map((set) => [...chosen, ...set])), [[]]);
}

/** As an `aggregate` holds them. The order of `leading` and then of the other terms is that of `grouping_id`'s bits. */
export function groupsOfSets(leading: readonly Term[], sets: TermSets): { groups: Term[]; sets: number[][] } {
  const groups = [...new Set([...leading, ...sets.flat()])];
  const positions = new Map(groups.map((term, i) => [term, i]));
  return { groups, sets: sets.map((set) => set.map((term) => positions.get(term) as number)) };
}
