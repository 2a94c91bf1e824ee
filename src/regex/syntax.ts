// Reads a pattern of `java.util.regex`. Its flags are applied here, so the tree has none.
import { type SparkError, sparkError, unsupported } from '../errors/spark-error.js';
import {
  ANY_CHARACTER,
  type CharacterSet,
  complement,
  inAnyCase,
  intersection,
  rangeOf,
  union,
} from './character-sets.js';
import { propertyNamed, shorthandClass, wordCharacters } from './properties.js';
import * as layout from './regex-layout.js';

export type RegexNode =
  | { readonly kind: 'set'; readonly set: CharacterSet }
  | { readonly kind: 'sequence' | 'choice'; readonly parts: readonly RegexNode[] }
  | {
      readonly kind: 'repeat';
      readonly body: RegexNode;
      readonly least: number;
      readonly most: number;
      readonly lazy: boolean;
    }
  | { readonly kind: 'group'; readonly body: RegexNode; readonly index: number }
  | { readonly kind: 'atomic'; readonly body: RegexNode }
  | { readonly kind: 'look'; readonly body: RegexNode; readonly behind: boolean; readonly negated: boolean }
  | { readonly kind: 'anchor'; readonly anchor: number; readonly feedOnly: boolean }
  | { readonly kind: 'boundary'; readonly set: CharacterSet; readonly negated: boolean }
  | { readonly kind: 'reference'; readonly index: number; readonly ignoresCase: boolean };

export interface Regex {
  readonly source: string;
  readonly root: RegexNode;
  readonly groupCount: number;
  readonly groupNames: ReadonlyMap<string, number>;
  /** The groups that the pattern itself refers to. */
  readonly referenced: readonly number[];
}

export const UNBOUNDED = 2 ** 31 - 1;
const MAX_NESTING = 200;
const MAX_PATTERN_LENGTH = 1_000_000;

const CONTROLS: Partial<Record<string, number>> = { t: 9, n: 10, f: 12, r: 13, a: 7, e: 27 };
const ANCHORS: Partial<Record<string, number>> = {
  A: layout.AT_START,
  z: layout.AT_END,
  Z: layout.AT_LAST_LINE_END,
  G: layout.AT_PREVIOUS_MATCH,
};
const LINE_ENDS: CharacterSet = union([10, 13, 0x85, 0x2028, 0x2029].map((point) => rangeOf(point)));
const QUANTIFIERS: Partial<Record<string, readonly number[]>> = {
  '?': [0, 1],
  '*': [0, UNBOUNDED],
  '+': [1, UNBOUNDED],
};

const setNode = (set: CharacterSet): RegexNode => ({ kind: 'set', set });

export function invalidPattern(value: string, problem: string): SparkError {
  return sparkError('INVALID_PARAMETER_VALUE.PATTERN', { value: value.slice(0, 200), problem });
}

/** What stands between `\Q` and `\E` becomes escapes of single characters. */
function withoutQuotes(source: string): string {
  return source.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (whole, quoted?: string) =>
    quoted === undefined ? whole : quoted.replace(/./gsu, (one) => `\\x{${one.codePointAt(0)?.toString(16)}}`),
  );
}

class RegexParser {
  readonly #text: string;
  readonly #names = new Map<string, number>();
  readonly #referenced = new Set<number>();
  #at = 0;
  #groups = 0;
  #depth = 0;

  constructor(
    private readonly source: string,
    private flags: string,
  ) {
    if (source.length > MAX_PATTERN_LENGTH) this.#fail(`it has more than ${MAX_PATTERN_LENGTH} characters`);
    this.#text = withoutQuotes(source);
  }

  parse(): Regex {
    const root = this.#choice();
    if (this.#peek() !== '') this.#fail('a ) closes no group');
    const { source } = this;
    return { source, root, groupCount: this.#groups, groupNames: this.#names, referenced: [...this.#referenced] };
  }

  #fail(problem: string): never {
    throw invalidPattern(this.source, problem);
  }

  #has(flag: string): boolean {
    return this.flags.includes(flag);
  }

  /** Takes what a sticky expression matches. */
  #take(form: RegExp): RegExpExecArray | null {
    form.lastIndex = this.#at;
    const match = form.exec(this.#text);
    if (match) this.#at = form.lastIndex;
    return match;
  }

  #peek(): string {
    while (this.#has('x') && this.#take(/[ \t-\r]+|#.*/y));
    return this.#text.charAt(this.#at);
  }

  #accept(text: string): boolean {
    const found = this.#peek() === text[0] && this.#text.startsWith(text, this.#at);
    if (found) this.#at += text.length;
    return found;
  }

  #character(): number {
    return this.#take(/./suy)?.[0].codePointAt(0) ?? this.#fail('it ends too early');
  }

  #nested<T>(parse: () => T): T {
    if (++this.#depth > MAX_NESTING) this.#fail(`it is nested more than ${MAX_NESTING} levels deep`);
    const result = parse();
    this.#depth--;
    return result;
  }

  #choice(): RegexNode {
    const parts = [this.#sequence()];
    while (this.#accept('|')) parts.push(this.#sequence());
    if (parts.length === 1) return parts[0];
    return parts.every((part) => part.kind === 'set')
      ? setNode(union(parts.map(({ set }) => set)))
      : { kind: 'choice', parts };
  }

  #sequence(): RegexNode {
    const parts: RegexNode[] = [];
    while (!['', '|', ')'].includes(this.#peek())) {
      const atom = this.#atom();
      if (atom) parts.push(this.#quantified(atom));
    }
    return parts.length === 1 ? parts[0] : { kind: 'sequence', parts };
  }

  #bounds(): readonly number[] | undefined {
    const simple = QUANTIFIERS[this.#peek()];
    if (simple) this.#at++;
    if (simple || !this.#accept('{')) return simple;
    const form = this.#has('x') ? /(\d+)\s*(?:,\s*(\d*)\s*)?\}/y : /(\d+)(?:,(\d*))?\}/y;
    const [, first, last = first] = this.#take(form) ?? this.#fail('a { starts no count; write \\{ to match it');
    const bounds = [Number(first), last === '' ? UNBOUNDED : Number(last)];
    return bounds[0] <= bounds[1] && bounds[1] <= UNBOUNDED ? bounds : this.#fail('a count is out of range');
  }

  #quantified(body: RegexNode): RegexNode {
    const bounds = this.#bounds();
    if (!bounds) return body;
    const repeat = { kind: 'repeat', body, least: bounds[0], most: bounds[1], lazy: this.#accept('?') } as const;
    return !repeat.lazy && this.#accept('+') ? { kind: 'atomic', body: repeat } : repeat;
  }

  #anchor(anchor: number): RegexNode {
    return { kind: 'anchor', anchor, feedOnly: this.#has('d') };
  }

  #cased(set: CharacterSet): CharacterSet {
    return this.#has('i') ? inAnyCase(set, this.#has('u')) : set;
  }

  /** Undefined for a group that only sets flags. */
  #atom(): RegexNode | undefined {
    if (QUANTIFIERS[this.#peek()]) this.#fail(`a ${this.#peek()} has nothing to repeat`);
    if (this.#peek() === '{') return { kind: 'sequence', parts: [] };
    if (this.#accept('(')) return this.#nested(() => this.#group());
    if (this.#accept('[')) return setNode(this.#class());
    if (this.#accept('^')) return this.#anchor(this.#has('m') ? layout.AT_LINE_START : layout.AT_START);
    if (this.#accept('$')) return this.#anchor(this.#has('m') ? layout.AT_LINE_END : layout.AT_LAST_LINE_END);
    if (this.#accept('.'))
      return setNode(this.#has('s') ? ANY_CHARACTER : complement(this.#has('d') ? rangeOf(10) : LINE_ENDS));
    const special = this.#peek() === '\\' ? this.#escapeOutsideClass() : undefined;
    if (special) return special;
    const member = this.#member();
    return setNode(typeof member === 'number' ? this.#cased(rangeOf(member)) : member);
  }

  #setFlags(on: string, off: string): void {
    const withImplied = (flags: string): string => flags.replaceAll('U', 'Uu');
    if (on.includes('c')) throw unsupported('the flag c in a regular expression');
    this.flags = [...new Set(this.flags + withImplied(on))].filter((flag) => !withImplied(off).includes(flag)).join('');
  }

  #group(): RegexNode | undefined {
    const outer = this.flags;
    const flags = this.#take(/\?([idmsuxUc]*)(?:-([idmsuxUc]*))?([:)])/y);
    if (flags) this.#setFlags(flags[1], flags[2] ?? '');
    if (flags?.[3] === ')') return undefined;
    const node = flags ? this.#choice() : this.#groupBody();
    if (!this.#accept(')')) this.#fail('a group is not closed');
    this.flags = outer;
    return node;
  }

  #groupBody(): RegexNode {
    const look = this.#take(/\?(<?)([=!])/y);
    if (look) return { kind: 'look', behind: look[1] === '<', negated: look[2] === '!', body: this.#choice() };
    if (this.#accept('?>')) return { kind: 'atomic', body: this.#choice() };
    const index = ++this.#groups;
    if (this.#accept('?')) {
      const [, name] = this.#take(/<([a-z][a-z\d]*)>/iy) ?? this.#fail('what follows (? is no flag and no name');
      if (this.#names.has(name)) this.#fail(`two groups are named ${name}`);
      this.#names.set(name, index);
    }
    return { kind: 'group', index, body: this.#choice() };
  }

  #reference(index: number): RegexNode {
    if (this.#has('i') && this.#has('u')) throw unsupported('a back reference under the flags i and u together');
    this.#referenced.add(index);
    return { kind: 'reference', index, ignoresCase: this.#has('i') };
  }

  #escapeOutsideClass(): RegexNode | undefined {
    const missing = this.#take(/\\(X|b\{g\})/y);
    if (missing) throw unsupported(`${missing[0]} in a regular expression`);
    const letter = this.#take(/\\([AzZGbBRk1-9])/y)?.[1];
    if (letter === undefined) return undefined;
    const anchor = ANCHORS[letter];
    if (anchor !== undefined) return this.#anchor(anchor);
    if (/b/i.test(letter)) return { kind: 'boundary', set: wordCharacters(this.#has('U')), negated: letter === 'B' };
    if (letter === 'R') return parseRegex('\\r\\n|\\v').root;
    if (letter === 'k')
      return this.#reference(this.#names.get(this.#take(/<(\w+)>/y)?.[1] ?? '') ?? this.#fail('a \\k names no group'));
    // A further digit belongs to the number only if there is such a group.
    let digits = letter;
    while (/\d/.test(this.#peek()) && Number(digits + this.#peek()) <= this.#groups) digits += this.#text[this.#at++];
    return this.#reference(Number(digits));
  }

  /** One character, or a class that an escape names. */
  #member(): number | CharacterSet {
    if (!this.#accept('\\')) return this.#character();
    const pair = this.#take(/u([dD][89abAB][\da-fA-F]{2})\\u([dD][c-fC-F][\da-fA-F]{2})/y);
    if (pair) return String.fromCharCode(parseInt(pair[1], 16), parseInt(pair[2], 16)).codePointAt(0) as number;
    const hex = this.#take(/x\{0*((?:10|[\da-fA-F])?[\da-fA-F]{1,4})\}|x([\da-fA-F]{2})|u([\da-fA-F]{4})/y);
    if (hex) return parseInt(hex[1] ?? hex[2] ?? hex[3], 16);
    const octal = this.#take(/0([0-3][0-7]{2}|[0-7]{1,2})/y);
    if (octal) return parseInt(octal[1], 8);
    const letter = this.#take(/[a-z\d]/iy)?.[0];
    if (letter === undefined) return this.#character();
    if (letter === 'c') return this.#character() ^ 64;
    if (letter === 'N') throw unsupported('\\N{name} in a regular expression; write the character itself');
    return CONTROLS[letter] ?? this.#namedClass(letter);
  }

  #namedClass(letter: string): CharacterSet {
    const lower = letter.toLowerCase();
    const property = lower === 'p' ? this.#take(/\{([^}]*)\}|(.)/y) : null;
    const set = property
      ? propertyNamed(property[1] ?? property[2], this.#has('U'), this.#has('i'))
      : shorthandClass(lower, this.#has('U'));
    if (!set) this.#fail(`\\${letter}${property?.[0] ?? ''} has no meaning there`);
    return letter === lower ? set : complement(set);
  }

  #class(): CharacterSet {
    const negated = this.#take(/\^/y) !== null;
    const operands: CharacterSet[][] = [[]];
    do {
      if (this.#peek() === '') this.#fail('a [ is not closed');
      if (this.#accept('&&')) operands.push([]);
      else operands[operands.length - 1].push(this.#accept('[') ? this.#nested(() => this.#class()) : this.#range());
    } while (!this.#accept(']'));
    const set = intersection(operands.filter((members) => members.length > 0).map(union));
    return negated ? complement(set) : set;
  }

  #range(): CharacterSet {
    const first = this.#member();
    if (typeof first !== 'number') return first;
    const last = this.#peek() === '-' && this.#take(/-(?![[\]])/y) ? this.#member() : first;
    if (typeof last !== 'number' || last < first) this.#fail('a range of characters runs backward');
    return this.#cased(rangeOf(first, last));
  }
}

export function parseRegex(source: string, flags = ''): Regex {
  return new RegexParser(source, flags).parse();
}
