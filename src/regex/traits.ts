// What can be told of a pattern's matches without running it.
import { ANY_CHARACTER, type CharacterSet, union } from './character-sets.js';
import { AT_START } from './regex-layout.js';
import { type RegexNode, UNBOUNDED } from './syntax.js';

/** The fewest and the most characters that a match has. */
export function lengthsOf(node: RegexNode): readonly [number, number] {
  switch (node.kind) {
    case 'set':
      return [1, 1];
    case 'sequence':
      return node.parts.map(lengthsOf).reduce((a, b) => capped(a[0] + b[0], a[1] + b[1]), [0, 0]);
    case 'choice':
      return node.parts.map(lengthsOf).reduce((a, b) => [Math.min(a[0], b[0]), Math.max(a[1], b[1])]);
    case 'repeat': {
      const [least, most] = lengthsOf(node.body);
      return capped(least * node.least, most * node.most);
    }
    case 'group':
    case 'atomic':
      return lengthsOf(node.body);
    case 'reference':
      return [0, UNBOUNDED];
    default:
      return [0, 0];
  }
}

function capped(least: number, most: number): [number, number] {
  return [Math.min(least, UNBOUNDED), Math.min(most, UNBOUNDED)];
}

/** The characters that a match can start with, unless it is empty. */
export function firstCharacters(node: RegexNode): CharacterSet {
  switch (node.kind) {
    case 'set':
      return node.set;
    case 'sequence': {
      const solid = node.parts.findIndex((part) => lengthsOf(part)[0] > 0);
      return union(node.parts.slice(0, solid < 0 ? undefined : solid + 1).map(firstCharacters));
    }
    case 'choice':
      return union(node.parts.map(firstCharacters));
    case 'repeat':
    case 'group':
    case 'atomic':
      return firstCharacters(node.body);
    case 'reference':
      return ANY_CHARACTER;
    default:
      return [];
  }
}

/** The parts that every match goes through, in order. */
function stepsOf(node: RegexNode): readonly RegexNode[] {
  if (node.kind === 'sequence') return node.parts.flatMap(stepsOf);
  return node.kind === 'group' ? stepsOf(node.body) : [node];
}

export function isAnchored(root: RegexNode): boolean {
  const first = stepsOf(root).at(0);
  return first?.kind === 'anchor' && first.anchor === AT_START;
}

/** The one character that a node matches. U+FFFD is left out, since it also stands for bytes that are not UTF-8. */
export function onlyCharacter(node: RegexNode): string | undefined {
  if (node.kind !== 'set' || node.set.length !== 2 || node.set[1] !== node.set[0] + 1) return undefined;
  const character = String.fromCodePoint(node.set[0]);
  return /[\p{Cs}\ufffd]/u.test(character) ? undefined : character;
}

/** Text that every match holds: what it starts with, or else the longest such text. */
export function needleOf(root: RegexNode): { text: string; isPrefix: boolean } {
  const runs = [''];
  for (const character of stepsOf(root).map(onlyCharacter)) {
    if (character === undefined) runs.push('');
    else runs[runs.length - 1] += character;
  }
  if (runs[0] !== '') return { text: runs[0], isPrefix: true };
  return { text: isAnchored(root) ? '' : runs.reduce((a, b) => (b.length > a.length ? b : a)), isPrefix: false };
}
