import type { StructType } from '../types/data-type.js';

export interface Matching {
  readonly byPosition: boolean;
  readonly caseSensitive: boolean;
}

/** For each field of the struct, the index of its name among Avro's, or -1. A name in the same letter case wins. */
export function matchFields(
  { fields }: StructType,
  names: readonly string[],
  { byPosition, caseSensitive }: Matching,
  refusal: (reason: string) => Error,
): number[] {
  if (byPosition) return fields.map((_, i) => (i < names.length ? i : -1));
  const exact = new Map(names.map((name, i) => [name, i]));
  const taken = new Set<number>();
  return fields.map(({ name }) => {
    const alike = (other: string, i: number): number[] => (other.toLowerCase() === name.toLowerCase() ? [i] : []);
    const found = exact.has(name) ? [exact.get(name)!] : caseSensitive ? [] : names.flatMap(alike);
    if (found.length === 0) return -1;
    if (found.length > 1 || taken.has(found[0])) throw refusal(`the name "${name}" could mean several fields`);
    taken.add(found[0]);
    return found[0];
  });
}
