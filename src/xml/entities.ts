import { XmlFault } from './fault.js';
import { isSpace } from './tree.js';

const PREDEFINED = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }));
const REFERENCE = /&([^\s&;<]{1,256});/y;
const CHARACTER_CODE = /^#(?:\d+|x[\da-fA-F]+)$/;

// A few lines can declare entities that stand for gigabytes. So they may only add so much to the text that is read.
const FIRST_ALLOWANCE = 2 ** 20;
const ALLOWANCE_PER_CHARACTER = 10;
const MAX_ALLOWANCE = 2 ** 24;
const MAX_NESTING = 32;

function isXmlCharacter(code: number): boolean {
  if (code < 0x20) return isSpace(code);
  return code < 0xd800 || (code >= 0xe000 && code <= 0x10ffff && code !== 0xfffe && code !== 0xffff);
}

function characterOf(name: string, at: number): string {
  const code = CHARACTER_CODE.test(name) ? Number(`0${name.slice(1)}`) : 0;
  if (!isXmlCharacter(code)) throw new XmlFault(`&${name}; is no character of XML`, at);
  return String.fromCodePoint(code);
}

/** The entities that one document declares. Nothing outside the document is ever read. */
export class Entities {
  /** An external one has no text. */
  readonly #declared = new Map<string, string | undefined>();
  #allowance = FIRST_ALLOWANCE;

  declare(name: string, text: string | undefined): void {
    if (!this.#declared.has(name)) this.#declared.set(name, text);
  }

  /** For each stretch of the document that is read. */
  allowFor(characters: number): void {
    this.#allowance = Math.min(MAX_ALLOWANCE, this.#allowance + characters * ALLOWANCE_PER_CHARACTER);
  }

  /** The text with its references replaced. `at` is its place, for a fault. */
  expand(text: string, at: number, depth = 0): string {
    // `replace` would list all the references before it looked at one.
    let [expanded, from] = ['', 0];
    for (let start = text.indexOf('&'); start >= 0; start = text.indexOf('&', from)) {
      REFERENCE.lastIndex = start;
      const name = REFERENCE.exec(text)?.[1];
      if (name === undefined) throw new XmlFault('an & starts no reference; write it as &amp;', at);
      const meaning = name.startsWith('#')
        ? characterOf(name, at)
        : (PREDEFINED.get(name) ?? this.#textOf(name, at, depth));
      expanded += text.slice(from, start) + meaning;
      from = start + name.length + 2;
    }
    return expanded + text.slice(from);
  }

  #textOf(name: string, at: number, depth: number): string {
    const refuse = (problem: string): XmlFault => new XmlFault(`the entity &${name}; ${problem}`, at);
    const text = this.#declared.get(name);
    if (text === undefined) {
      throw refuse(this.#declared.has(name) ? 'is external, and is never read' : 'is not declared in the document');
    }
    if (depth >= MAX_NESTING) throw refuse(`is nested more than ${MAX_NESTING} deep`);
    if (text.length >= this.#allowance) throw refuse('passes the limit on the text that entities may add');
    this.#allowance -= text.length + 1;
    if (text.includes('<')) throw refuse('holds markup, which is not supported');
    return this.expand(text, at, depth + 1);
  }
}
