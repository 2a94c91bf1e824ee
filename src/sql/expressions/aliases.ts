import type { Term } from '../../plan/unresolved.js';
import { atColumnAlias } from '../lookahead.js';
import { parseName } from '../names.js';
import type { Parser } from '../parser.js';

/** `expression [[AS] name]`. */
export function parseAliased(parser: Parser): Term {
  const start = parser.position;
  return withAlias(parser, parser.expression(), start);
}

export function withAlias(parser: Parser, child: Term, start: number): Term {
  parser.refuse([[['AS', '('], 'several aliases for one expression']]);
  if (!parser.accept('AS') && !atColumnAlias(parser)) return child;
  return { kind: 'alias', child, name: parseName(parser), origin: parser.originFrom(start) };
}
