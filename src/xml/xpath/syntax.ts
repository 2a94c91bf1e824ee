// XPath 1.0, from text to a tree.
import { type SparkError, sparkError } from '../../errors/spark-error.js';
import { LIBRARY } from './library.js';
import { AXES, type Axis } from './nodes.js';

/** It also bounds the nesting. */
const MAX_TOKENS = 1000;
const NAME = String.raw`[A-Za-z_\xc0-\uffff][\w.\xb7\xc0-\uffff-]*`;
const TOKEN = new RegExp(
  String.raw`"[^"]*"|'[^']*'|\d+(?:\.\d*)?|\.\d+|\.\.|::|//|[!<>]=|${NAME}(?::(?:${NAME}|\*))?|\S`,
  'g',
);
const STARTS_NAME = /^[A-Za-z_\xc0-\uffff]/;
const NODE_TYPES = ['node', 'text', 'comment', 'processing-instruction'] as const;
/** The loosest first. */
const LEVELS = [['or'], ['and'], ['=', '!='], ['<', '<=', '>', '>='], ['+', '-'], ['*', 'div', 'mod'], ['|']] as const;
const UNION_LEVEL = LEVELS.length - 1;

export type Operator = (typeof LEVELS)[number][number];

export interface Step {
  readonly axis: Axis;
  /** `named` stands for an attribute on that axis, and for an element on any other. */
  readonly type: (typeof NODE_TYPES)[number] | 'named';
  /** Undefined for any. */
  readonly name?: string;
  readonly predicates: readonly XPath[];
}

export type XPath =
  | { readonly kind: 'constant'; readonly value: string | number }
  | { readonly kind: 'root' | 'context' }
  | { readonly kind: 'negation'; readonly operand: XPath }
  | { readonly kind: 'binary'; readonly operator: Operator; readonly left: XPath; readonly right: XPath }
  | { readonly kind: 'call'; readonly name: string; readonly args: readonly XPath[] }
  | { readonly kind: 'filter'; readonly from: XPath; readonly predicates: readonly XPath[] }
  | { readonly kind: 'step'; readonly from: XPath; readonly step: Step };

const anyNode = (axis: Axis): Step => ({ axis, type: 'node', predicates: [] });
const isQuoted = (token: string): boolean => token.length > 1 && /^["']/.test(token);

export function parseXPath(path: string): XPath {
  return new PathParser(path).parse();
}

class PathParser {
  readonly #tokens: readonly string[];
  #at = 0;

  constructor(private readonly path: string) {
    this.#tokens = path.match(TOKEN) ?? [];
  }

  parse(): XPath {
    if (this.#tokens.length > MAX_TOKENS) throw this.#refusal(`it has more than ${MAX_TOKENS} tokens, the limit`);
    const expression = this.#expression();
    if (this.#peek() !== '') throw this.#expected('its end');
    return expression;
  }

  #expression(least = 0): XPath {
    let left: XPath = this.#accept('-') ? { kind: 'negation', operand: this.#expression(UNION_LEVEL) } : this.#path();
    for (;;) {
      const operator = this.#peek() as Operator;
      const level = LEVELS.findIndex((operators: readonly Operator[]) => operators.includes(operator));
      if (level < least) return left;
      this.#at++;
      left = { kind: 'binary', operator, left, right: this.#expression(level + 1) };
    }
  }

  #path(): XPath {
    let from = this.#start();
    for (;;) {
      if (this.#accept('//')) from = { kind: 'step', from, step: anyNode('descendant-or-self') };
      else if (!this.#accept('/')) return from;
      else if (from.kind === 'root' && !/^[.@*]/.test(this.#peek()) && !STARTS_NAME.test(this.#peek())) return from;
      from = { kind: 'step', from, step: this.#step() };
    }
  }

  #start(): XPath {
    if (this.#peek().startsWith('/')) return { kind: 'root' };
    const from = this.#primary();
    if (!from) return { kind: 'step', from: { kind: 'context' }, step: this.#step() };
    const predicates = this.#predicates();
    return predicates.length > 0 ? { kind: 'filter', from, predicates } : from;
  }

  #primary(): XPath | undefined {
    const token = this.#peek();
    if (isQuoted(token) || /^\.?\d/.test(token)) {
      this.#at++;
      return { kind: 'constant', value: isQuoted(token) ? token.slice(1, -1) : Number(token) };
    }
    if (this.#accept('(')) return this.#closedBy(')');
    const isCall = STARTS_NAME.test(token) && this.#peek(1) === '(' && !NODE_TYPES.some((type) => type === token);
    return isCall ? this.#call(token) : undefined;
  }

  #call(name: string): XPath {
    if (!Object.hasOwn(LIBRARY, name)) throw this.#refusal(`XPath 1.0 has no function ${name}`);
    this.#at += 2;
    const args: XPath[] = [];
    while (!this.#accept(')')) {
      if (args.length > 0) this.#take(',');
      args.push(this.#expression());
    }
    const [least, most] = LIBRARY[name];
    if (args.length < least || args.length > most)
      throw this.#refusal(`${name} cannot take ${args.length} argument(s)`);
    return { kind: 'call', name, args };
  }

  #step(): Step {
    if (this.#accept('.')) return anyNode('self');
    if (this.#accept('..')) return anyNode('parent');
    const axis = this.#axis();
    const token = this.#peek();
    if (token !== '*' && !STARTS_NAME.test(token)) throw this.#expected('a name');
    this.#at++;
    const type = NODE_TYPES.find((known) => known === token);
    if (!type || !this.#accept('(')) {
      return { axis, type: 'named', name: token === '*' ? undefined : token, predicates: this.#predicates() };
    }
    const hasName = type === 'processing-instruction' && isQuoted(this.#peek());
    const name = hasName ? this.#tokens[this.#at++].slice(1, -1) : undefined;
    this.#take(')');
    return { axis, type, name, predicates: this.#predicates() };
  }

  #axis(): Axis {
    if (this.#accept('@')) return 'attribute';
    if (this.#peek(1) !== '::') return 'child';
    const name = this.#peek();
    if (!Object.hasOwn(AXES, name)) throw this.#refusal(`the axis ${name} is not supported`);
    this.#at += 2;
    return name as Axis;
  }

  #predicates(): XPath[] {
    const predicates: XPath[] = [];
    while (this.#accept('[')) predicates.push(this.#closedBy(']'));
    return predicates;
  }

  #closedBy(bracket: string): XPath {
    const expression = this.#expression();
    this.#take(bracket);
    return expression;
  }

  #peek(ahead = 0): string {
    return this.#tokens[this.#at + ahead] ?? '';
  }

  #accept(token: string): boolean {
    if (this.#peek() !== token) return false;
    this.#at++;
    return true;
  }

  #take(token: string): void {
    if (!this.#accept(token)) throw this.#expected(token);
  }

  #expected(what: string): SparkError {
    return this.#refusal(`${this.#peek() === '' ? 'it ends' : `it has ${this.#peek()}`} where ${what} should be`);
  }

  #refusal(reason: string): SparkError {
    return sparkError('INVALID_XPATH', { path: this.path, reason });
  }
}
