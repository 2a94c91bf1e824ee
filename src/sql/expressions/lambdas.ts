import type { Term } from '../../plan/unresolved.js';
import { isName } from '../lookahead.js';
import { parseName, parseNameList } from '../names.js';
import type { Parser } from '../parser.js';

/** `x -> body` or `(x, y) -> body`, or undefined where there is neither. */
export function acceptLambda(parser: Parser): Term | undefined {
  const start = parser.position;
  const isListed = parser.at('(') && parser.peek(parser.afterParentheses()).key === '->';
  if (!isListed && !(isName(parser.peek()) && parser.peek(1).key === '->')) return undefined;
  const parameters = isListed ? parseNameList(parser) : [parseName(parser)];
  parser.expect('->');
  return { kind: 'lambda', parameters, child: parser.expression(), origin: parser.originFrom(start) };
}
