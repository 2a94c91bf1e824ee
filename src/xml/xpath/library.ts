// XPath's four types, and its functions.
import { localName } from '../tree.js';
import { AXES, type Node, textOf } from './nodes.js';

/** Nodes are in the document's order. */
export type Result = readonly Node[] | string | number | boolean;

export interface Focus {
  readonly node: Node;
  readonly position: number;
  readonly size: number;
}

/** Something else stands where nodes must. */
export class NotNodes extends Error {}

const NUMBER = /^[ \t\n\r]*-?(?:\d+(?:\.\d*)?|\.\d+)[ \t\n\r]*$/;

export function asNodes(result: Result): readonly Node[] {
  if (typeof result === 'object') return result;
  throw new NotNodes(`it has a ${typeof result} where nodes are needed`);
}

export function asBoolean(result: Result): boolean {
  return typeof result === 'object' ? result.length > 0 : Boolean(result);
}

export function asNumber(result: Result): number {
  if (typeof result === 'number' || typeof result === 'boolean') return Number(result);
  const text = asString(result);
  return NUMBER.test(text) ? Number(text) : NaN;
}

export function asString(result: Result): string {
  if (typeof result === 'object') return result.length > 0 ? textOf(result[0]) : '';
  return typeof result === 'number' ? withoutExponent(String(result)) : String(result);
}

function withoutExponent(number: string): string {
  return number.replace(/(\d)\.?(\d*)e(.*)/, (_, first: string, rest: string, power: string) =>
    Number(power) > 0 ? first + rest.padEnd(Number(power), '0') : `0.${'0'.repeat(-Number(power) - 1)}${first}${rest}`,
  );
}

type Compute = (args: readonly Result[], focus: Focus) => Result;

/** Without an argument, these look at the current node. */
function ofStrings(compute: (...texts: string[]) => Result): Compute {
  return (args, { node }) => compute(...(args.length > 0 ? args.map(asString) : [textOf(node)]));
}

function ofName(compute: (name: string) => string): Compute {
  return (args, { node }) => compute((args.length > 0 ? asNodes(args[0]).at(0) : node)?.name ?? '');
}

function substring([text, start, length]: readonly (Result | undefined)[]): string {
  const first = Math.round(asNumber(start!));
  const end = length === undefined ? Infinity : first + Math.round(asNumber(length));
  return first < end ? asString(text!).substring(first - 1, end - 1) : '';
}

function translate(text: string, from: string, to: string): string {
  const [sources, targets] = [[...from], [...to]];
  return text.replace(/./gsu, (character) =>
    sources.includes(character) ? (targets[sources.indexOf(character)] ?? '') : character,
  );
}

function hasLanguage([wanted]: readonly Result[], { node }: Focus): boolean {
  const attributes = AXES['ancestor-or-self'](node).flatMap((element) => element.attributes);
  const language = attributes.find(({ name }) => name === 'xml:lang')?.value;
  return language !== undefined && `${language}-`.toLowerCase().startsWith(`${asString(wanted)}-`.toLowerCase());
}

/** By name: the least and the most arguments, and the computation. */
export const LIBRARY: Readonly<Record<string, readonly [least: number, most: number, compute: Compute]>> = {
  last: [0, 0, (_, { size }) => size],
  position: [0, 0, (_, { position }) => position],
  count: [1, 1, ([nodes]) => asNodes(nodes).length],
  name: [0, 1, ofName((name) => name)],
  'local-name': [0, 1, ofName(localName)],
  // Spark parses without namespaces.
  'namespace-uri': [0, 1, ofName(() => '')],
  string: [0, 1, ofStrings((text) => text)],
  concat: [2, Infinity, ofStrings((...texts) => texts.join(''))],
  'starts-with': [2, 2, ofStrings((text, start) => text.startsWith(start))],
  contains: [2, 2, ofStrings((text, part) => text.includes(part))],
  'substring-before': [2, 2, ofStrings((text, part) => text.substring(0, text.indexOf(part)))],
  'substring-after': [
    2,
    2,
    ofStrings((text, part) => (text.includes(part) ? text.slice(text.indexOf(part) + part.length) : '')),
  ],
  substring: [2, 3, substring],
  'string-length': [0, 1, ofStrings((text) => text.length)],
  'normalize-space': [0, 1, ofStrings((text) => text.match(/[^ \t\n\r]+/g)?.join(' ') ?? '')],
  translate: [3, 3, ofStrings(translate)],
  boolean: [1, 1, ([value]) => asBoolean(value)],
  not: [1, 1, ([value]) => !asBoolean(value)],
  true: [0, 0, () => true],
  false: [0, 0, () => false],
  lang: [1, 1, hasLanguage],
  number: [0, 1, (args, { node }) => asNumber(args.at(0) ?? [node])],
  sum: [1, 1, ([nodes]) => asNodes(nodes).reduce((sum, node) => sum + asNumber([node]), 0)],
  floor: [1, 1, ([value]) => Math.floor(asNumber(value))],
  ceiling: [1, 1, ([value]) => Math.ceil(asNumber(value))],
  round: [1, 1, ([value]) => Math.round(asNumber(value))],
};
