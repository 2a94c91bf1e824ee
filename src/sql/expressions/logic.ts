// The loosest operators: OR, then AND, then NOT.
import type { Term } from '../../plan/unresolved.js';
import { endsItem, followsOperand } from '../lookahead.js';
import type { Parser } from '../parser.js';
import { call, connect } from '../terms.js';
import { parsePredicate } from './predicates.js';

export function parseDisjunction(parser: Parser): Term {
  return parseChain(parser, 'or', parseConjunction);
}

function parseConjunction(parser: Parser): Term {
  return parseChain(parser, 'and', parseNegation);
}

/** One flat call, so that a chain of any length is one level deep. */
function parseChain(parser: Parser, connective: 'and' | 'or', parseOperand: (parser: Parser) => Term): Term {
  const start = parser.position;
  const keyword = connective.toUpperCase();
  const operands = [parseOperand(parser)];
  while (!endsItem(parser, 1) && parser.accept(keyword)) operands.push(parseOperand(parser));
  return connect(connective, operands, parser.originFrom(start));
}

function parseNegation(parser: Parser): Term {
  const start = parser.position;
  const negated = parser.accept('!') || (!followsOperand(parser, 1) && parser.accept('NOT'));
  return negated ? call('not', [parser.nested(parseNegation)], parser.originFrom(start)) : parsePredicate(parser);
}
