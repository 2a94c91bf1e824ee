import { unsupported } from '../../errors/spark-error.js';
import type { Term } from '../../plan/unresolved.js';
import { BOOLEAN } from '../../types/data-type.js';
import { endsItem, followsOperand, isName } from '../lookahead.js';
import type { Parser } from '../parser.js';
import { literal } from '../terms.js';

/** These take IGNORE NULLS as a second argument. */
const PICKING_FUNCTIONS = ['first', 'last', 'any_value', 'first_value', 'last_value'];

/** What follows a function's name: `([DISTINCT] arguments) [FILTER (WHERE condition)] [IGNORE NULLS]`. */
export function parseCall(parser: Parser, name: string, start: number): Term {
  parser.expect('(');
  const distinct = acceptDistinct(parser);
  const args = parser.at(')') ? [] : parser.commaSeparated(() => parseArgument(parser));
  parseNullTreatment(parser, name, args);
  parser.expect(')');
  parser.refuse([[['WITHIN', 'GROUP'], 'WITHIN GROUP']]);
  const filter = parser.accept('FILTER', '(') ? parseFilter(parser) : undefined;
  parseNullTreatment(parser, name, args);
  if (parser.at('OVER') && !endsItem(parser, 1)) throw unsupported('window functions', parser.originAhead());
  const origin = parser.originFrom(start);
  return { kind: 'function', name, args, ...(distinct && { distinct }), ...(filter && { filter }), origin };
}

/** Takes DISTINCT or its opposite, ALL, unless the word is a column. */
export function acceptDistinct(parser: Parser): boolean {
  const isColumn = followsOperand(parser, 1) && parser.peek(1).key !== 'FROM';
  return !isColumn && parser.acceptOneOf(['DISTINCT', 'ALL']) === 'DISTINCT';
}

export function parseArgument(parser: Parser): Term {
  if (parser.peek().key === 'TABLE' && !followsOperand(parser, 1)) {
    const next = parser.peek(1);
    if (isName(next) || next.key === '(') throw unsupported('tables as arguments', parser.originAhead());
  }
  return parser.expression();
}

function parseFilter(parser: Parser): Term {
  parser.expect('WHERE');
  const condition = parser.expression();
  parser.expect(')');
  return condition;
}

function parseNullTreatment(parser: Parser, name: string, args: Term[]): void {
  const start = parser.position;
  const treatment = parser.peek(1).key === 'NULLS' && parser.acceptOneOf(['IGNORE', 'RESPECT']);
  if (!treatment) return;
  parser.next();
  const origin = parser.originFrom(start);
  if (!PICKING_FUNCTIONS.includes(name) || args.length !== 1)
    throw unsupported(`${treatment} NULLS in this call`, origin);
  if (treatment === 'IGNORE') args.push(literal(true, BOOLEAN, origin));
}
