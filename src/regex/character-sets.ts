/** Code points, as the sorted places at which membership changes: each range's first, and the one after its last. */
export type CharacterSet = readonly number[];

const END = 0x110000;

export const ANY_CHARACTER: CharacterSet = [0, END];

export function rangeOf(first: number, last = first): CharacterSet {
  return [first, last + 1];
}

export function rangesIn(set: CharacterSet): [first: number, end: number][] {
  return Array.from({ length: set.length / 2 }, (_, i) => [set[2 * i], set[2 * i + 1]]);
}

export function union(sets: readonly CharacterSet[]): CharacterSet {
  const edges: number[] = [];
  for (const [first, end] of sets.flatMap(rangesIn).sort(([a], [b]) => a - b)) {
    const last = edges.length - 1;
    if (first <= edges[last]) edges[last] = Math.max(edges[last], end);
    else edges.push(first, end);
  }
  return edges;
}

export function complement(set: CharacterSet): CharacterSet {
  const opened = set[0] === 0 ? set.slice(1) : [0, ...set];
  return opened.at(-1) === END ? opened.slice(0, -1) : [...opened, END];
}

export function intersection(sets: readonly CharacterSet[]): CharacterSet {
  return complement(union(sets.map(complement)));
}

export function holds(set: CharacterSet, point: number): boolean {
  return set.findLastIndex((edge) => edge <= point) % 2 === 0;
}

const known = new Map<string, CharacterSet>();
let everyCharacter: string | undefined;

function spellEveryCharacter(): string {
  const units = new Uint16Array(2 * END);
  let length = 0;
  for (let point = 0; point < END; point = point === 0xd7ff ? 0xe000 : point + 1) {
    if (point > 0xffff) units[length++] = 0xd7c0 + (point >> 10);
    units[length++] = point > 0xffff ? 0xdc00 + (point & 0x3ff) : point;
  }
  return Buffer.from(units.buffer, 0, 2 * length).toString('utf16le');
}

/** The characters of a class as JavaScript writes it between brackets. That is how Unicode's tables are reached. */
export function classOf(source: string): CharacterSet {
  let set = known.get(source);
  if (set) return set;
  const isAscii = !/\\[pu]/i.test(source);
  const text = isAscii ? String.fromCharCode(...Array(128).keys()) : (everyCharacter ??= spellEveryCharacter());
  const runs = [...text.matchAll(new RegExp(`[${source}]{1,4096}`, 'gu'))];
  set = union(runs.map(([run]) => rangeOf(run.codePointAt(0) as number, [...run.slice(-2)].at(-1)?.codePointAt(0))));
  known.set(source, set);
  return set;
}

const ASCII_CASES = Array.from({ length: 26 }, (_, i) => [0x41 + i, 0x61 + i]);
let unicodeCases: number[][] | undefined;

function groupByCase(): number[][] {
  const single = (text: string, otherwise: string): string => ([...text].length === 1 ? text : otherwise);
  const groups = new Map<string, number[]>();
  for (const [first, end] of rangesIn(classOf('\\p{Changes_When_Casemapped}'))) {
    for (let point = first; point < end; point++) {
      const character = String.fromCodePoint(point);
      const [folded] = single(character.toUpperCase(), character).toLowerCase();
      groups.set(folded, [...(groups.get(folded) ?? []), point]);
    }
  }
  return [...groups.values()];
}

/** The set with its letters in every case. */
export function inAnyCase(set: CharacterSet, unicode: boolean): CharacterSet {
  const groups = unicode ? (unicodeCases ??= groupByCase()) : ASCII_CASES;
  const others = groups.filter((group) => group.some((point) => holds(set, point))).flat();
  return union([set, ...others.map((point) => rangeOf(point))]);
}
