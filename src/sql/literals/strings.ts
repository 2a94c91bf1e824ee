import { sparkError } from '../../errors/spark-error.js';
import { atParameter } from '../parameters.js';
import type { Parser } from '../parser.js';

export function atString(parser: Parser, ahead = 0): boolean {
  return parser.peek(ahead).kind === 'string' || atParameter(parser, ahead);
}

/** Strings that stand side by side are one. */
export function parseString(parser: Parser): string {
  let text = parseSingleString(parser);
  while (parser.peek().kind === 'string') text += parser.next().value;
  return text;
}

/** A string, or a parameter whose value is one. */
export function parseSingleString(parser: Parser): string {
  if (parser.peek().kind === 'string') return parser.next().value;
  const term = parser.parameters.accept(parser);
  if (!term) throw parser.error('a string in quotes');
  if (term.kind === 'literal' && typeof term.value === 'string') return term.value;
  throw sparkError('PARSE_SYNTAX_ERROR', { error: 'a parameter', hint: ': its value must be a string' }, term.origin);
}
