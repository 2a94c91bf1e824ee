import type { Settings } from '../config/settings.js';
import type { Relation, Term } from '../plan/unresolved.js';
import { Cursor } from './cursor.js';
import { MAX_NESTING, tooDeeplyNested } from './limits.js';
import type { Parameters } from './parameters.js';

/** The rules that recur. The files of the grammar reach them through the parser, so their imports form no cycle. */
export interface Grammar {
  expression(parser: Parser): Term;
  valueExpression(parser: Parser): Term;
  query(parser: Parser): Relation;
}

/** Computes the argument of IDENTIFIER(), which takes a session. */
export type IdentifierText = (term: Term) => string;

/** What every rule of the grammar is given. A rule is a function that takes its tokens and returns what they mean. */
export class Parser extends Cursor {
  readonly #grammar: Grammar;
  #nesting = 0;
  /** Only there can a name in backticks be a regular expression. */
  inSelectList = false;

  constructor(
    sql: string,
    grammar: Grammar,
    readonly settings: Settings,
    readonly parameters: Parameters,
    readonly identifierText?: IdentifierText,
  ) {
    super(sql, settings);
    this.#grammar = grammar;
  }

  /** A parser of another text, with the same settings. */
  over(text: string): Parser {
    return new Parser(text, this.#grammar, this.settings, this.parameters, this.identifierText);
  }

  expression(): Term {
    return this.nested(this.#grammar.expression);
  }

  /** An expression without AND, OR, NOT or a predicate at its top, as in `BETWEEN a AND b`. */
  valueExpression(): Term {
    return this.nested(this.#grammar.valueExpression);
  }

  query(): Relation {
    return this.nested(this.#grammar.query);
  }

  /** Every recursion of the grammar passes through here, which bounds the stack. */
  nested<Result>(rule: (parser: Parser) => Result): Result {
    if (++this.#nesting > MAX_NESTING) throw tooDeeplyNested(this.originAhead());
    const result = rule(this);
    this.#nesting--;
    return result;
  }
}
