import type { Term } from '../../plan/unresolved.js';
import { atColumnAlias, atParenthesizedQuery, isName } from '../lookahead.js';
import { parseName, parseNameList } from '../names.js';
import type { Parser } from '../parser.js';

/** `expression [[AS] name]`. */
export function parseAliased(parser: Parser): Term {
  const start = parser.position;
  return withAlias(parser, parser.expression(), start);
}

export function withAlias(parser: Parser, child: Term, start: number): Term {
  if (parser.at('AS', '(') || (parser.at('(') && isName(parser.peek(1)) && !atParenthesizedQuery(parser))) {
    parser.accept('AS');
    return { kind: 'aliases', child, names: parseNameList(parser), origin: parser.originFrom(start) };
  }
  if (!parser.accept('AS') && !atColumnAlias(parser)) return child;
  return { kind: 'alias', child, name: parseName(parser), origin: parser.originFrom(start) };
}
