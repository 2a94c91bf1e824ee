import { sparkError, unsupported } from '../../errors/spark-error.js';
import type { Term } from '../../plan/unresolved.js';
import { BOOLEAN, INTEGER, NULL } from '../../types/data-type.js';
import { quoteName } from '../../types/type-names.js';
import { followsOperand, isName } from '../lookahead.js';
import type { Parser } from '../parser.js';
import { literal } from '../terms.js';
import { parseOver } from './windows.js';

/** These take IGNORE NULLS as the argument at this position. */
const IGNORE_NULLS_POSITIONS = new Map([
  ...['first', 'last', 'any_value', 'first_value', 'last_value'].map((name) => [name, 1] as const),
  ['nth_value', 2],
  ['lag', 3],
  ['lead', 3],
]);

/** What follows a function's name: `([DISTINCT] arguments) [FILTER (WHERE condition)] [IGNORE NULLS] [OVER window]`. */
export function parseCall(parser: Parser, name: string, start: number): Term {
  parser.expect('(');
  const distinct = acceptDistinct(parser);
  const args = parser.at(')') ? [] : parser.commaSeparated(() => parseArgument(parser));
  parseNullTreatment(parser, name, args);
  parser.expect(')');
  parser.refuse([[['WITHIN', 'GROUP'], 'WITHIN GROUP']]);
  const filter = parser.accept('FILTER', '(') ? parseFilter(parser) : undefined;
  parseNullTreatment(parser, name, args);

  const origin = parser.originFrom(start);
  const call: Term = { kind: 'function', name, args, ...(distinct && { distinct }), ...(filter && { filter }), origin };
  return parseOver(parser, call, start);
}

/** Takes DISTINCT or its opposite, ALL, unless the word is a column. */
export function acceptDistinct(parser: Parser): boolean {
  const isColumn = followsOperand(parser, 1) && parser.peek(1).key !== 'FROM';
  return !isColumn && parser.acceptOneOf(['DISTINCT', 'ALL']) === 'DISTINCT';
}

export function parseArgument(parser: Parser): Term {
  if (isName(parser.peek()) && parser.peek(1).key === '=>') {
    const { start, value: name } = parser.next();
    parser.next();
    return { kind: 'namedArgument', name, child: parser.nested(parseArgument), origin: parser.originFrom(start) };
  }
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
  const position = IGNORE_NULLS_POSITIONS.get(name);
  if (position === undefined) {
    const details = { prettyName: quoteName(name), syntax: `${treatment} NULLS` };
    throw sparkError('INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX', details, origin);
  }
  if (treatment === 'RESPECT' || args.length === 0) return;
  if (name === 'lag' || name === 'lead')
    args.push(...[literal(1, INTEGER, origin), literal(null, NULL, origin)].slice(args.length - 1));
  if (args.length >= position) args[position] = literal(true, BOOLEAN, origin);
}
