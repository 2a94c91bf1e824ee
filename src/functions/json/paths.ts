// The part of JSONPath that `get_json_object` has from Hive.
import * as layout from '../../json/json-layout.js';
import { rewrite } from '../../json/rewrite.js';
import type { Token, Tokens } from '../../json/tape.js';
import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';

const EVERY = '*';
/** No array is this long. */
const MAX_POSITION = 2 ** 32 - 1;

/** A member's name in UTF-8, a position in an array, or every element. */
type Step = Uint8Array | number | typeof EVERY;
export type Path = readonly Step[];

/** How a match is written: a string without its quotes, as JSON, or with the arrays in it dissolved. */
type Style = 'raw' | 'quoted' | 'flat';

const STEP = /\.\s*([^.[*\s][^.[]*)|\['\s*(?!\*')([^'?]+)'\]|\[\s*(\d+)\]|\[\*\]/y;

/** Undefined for a path that is not valid, or can match nothing. */
export function parsePath(text: string): Path | undefined {
  if (!text.startsWith('$')) return undefined;
  const steps: Step[] = [];
  for (STEP.lastIndex = 1; STEP.lastIndex < text.length;) {
    const match: (string | undefined)[] | null = STEP.exec(text);
    if (!match) return undefined;
    const name = match[1] ?? match[2];
    steps.push(name === undefined ? (match[3] === undefined ? EVERY : Number(match[3])) : Buffer.from(name));
  }
  return steps;
}

/** The steps as the kernel takes them, or undefined for a path that can select several values. */
export function storePath(path: Path, arena: Arena): Address | undefined {
  if (path.includes(EVERY)) return undefined;
  const words = path.flatMap((step) =>
    typeof step === 'object' ? [arena.store(step), step.length] : [0, Math.min(Number(step), MAX_POSITION)],
  );
  return arena.store(new Uint8Array(Uint32Array.from(words).buffer));
}

/** The text that a path selects in a value, or null. */
export function selectPath(root: Token, path: Path, tokens: Tokens): string | null {
  const { bytes } = tokens.heap;

  function isNamed(value: Token, name: Uint8Array): boolean {
    const token = tokens.nameOf(value);
    if (tokens.length(token) !== name.length) return false;
    const start = tokens.start(token);
    return name.every((byte, i) => bytes[start + i] === byte);
  }

  /** How many of the elements matched. */
  function followEach(array: Token, at: number, style: Style, output: string[]): number {
    return tokens.children(array).filter((element) => follow(element, at, style, output)).length;
  }

  /** Adds what the steps from `at` on select to the output, and says whether that is anything. */
  function follow(token: Token, at: number, style: Style, output: string[]): boolean {
    const kind = tokens.kind(token);
    if (at === path.length) {
      if (kind === layout.ARRAY_TOKEN && style === 'flat') return followEach(token, at, style, output) > 0;
      output.push(kind === layout.STRING_TOKEN && style === 'raw' ? tokens.text(token) : rewrite(token, tokens));
      return true;
    }
    const step = path[at];
    if (typeof step === 'object') {
      const matches = (value: Token): boolean =>
        isNamed(value, step) && tokens.kind(value) !== layout.NULL_TOKEN && follow(value, at + 1, style, output);
      return kind === layout.OBJECT_TOKEN && tokens.children(token).some(matches);
    }
    if (kind !== layout.ARRAY_TOKEN) return false;
    const isEveryNext = path[at + 1] === EVERY;
    if (step !== EVERY) {
      const element = tokens.children(token).at(step);
      return element !== undefined && follow(element, at + 1, isEveryNext ? 'quoted' : style, output);
    }
    const items: string[] = [];
    const count = followEach(
      token,
      at + (isEveryNext ? 2 : 1),
      isEveryNext || style === 'flat' ? 'flat' : 'quoted',
      items,
    );
    // As in Hive, a single match loses its array, unless it stands inside other JSON.
    if (count > 1 || isEveryNext || style === 'quoted') output.push(`[${items.join()}]`);
    else if (count === 1) output.push(items.join());
    return count > 0;
  }

  const output: string[] = [];
  return follow(root, 0, 'raw', output) ? output.join(' ') : null;
}
