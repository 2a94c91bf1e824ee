import { sparkError } from '../../errors/spark-error.js';
import type { Relation, Term } from '../../plan/unresolved.js';
import { parseAliased } from '../expressions/aliases.js';
import { acceptDistinct } from '../expressions/calls.js';
import { acceptWindowDefinitions } from '../expressions/windows.js';
import { atFromClause } from '../lookahead.js';
import type { Parser } from '../parser.js';
import { parseGroups } from './group-by.js';
import { parseHints } from './hints.js';
import { parseFrom } from './joins.js';
import { parseLateralViews } from './lateral-view.js';

/** `FROM t SELECT a`, and `FROM t` alone. */
export function parseFromFirst(parser: Parser): Relation {
  parser.expect('FROM');
  const source = parseFrom(parser);
  let left = parser.at('SELECT') ? parseSelect(parser, source) : source;
  // Hive's way to write a union.
  while (parser.at('SELECT'))
    left = { kind: 'setOperation', operation: 'union', all: true, left, right: parseSelect(parser, source) };
  return left;
}

export function parseSelect(parser: Parser, leadingSource?: Relation): Relation {
  const start = parser.position;
  parser.expect('SELECT');
  const withHints = parseHints(parser, start + 'SELECT'.length);
  const distinct = acceptDistinct(parser);
  const wasInSelectList = parser.inSelectList;
  parser.inSelectList = true;
  const terms = parseSelectList(parser);
  parser.inSelectList = false;
  const child = parseWhere(parser, parseLateralViews(parser, leadingSource ?? parseSource(parser, start)));
  const groups = parser.accept('GROUP') ? parseGroups(parser) : undefined;
  const condition = parser.accept('HAVING') ? parser.expression() : undefined;
  const windows = acceptWindowDefinitions(parser);
  const qualifier = parser.accept('QUALIFY') ? parser.expression() : undefined;
  const origin = parser.originFrom(start);
  parser.inSelectList = wasInSelectList;

  // HAVING without GROUP BY makes one group of all rows.
  const isFilter = !groups && parser.settings.havingAsWhere;
  let result: Relation =
    groups || (condition && !isFilter)
      ? { kind: 'aggregate', groups: [], ...groups, terms, child, origin }
      : { kind: 'project', terms, child, origin };
  if (condition) result = { kind: isFilter ? 'filter' : 'having', condition, child: result, origin };
  if (qualifier) result = { kind: 'qualify', condition: qualifier, child: result, origin };
  if (windows) result = { kind: 'withWindows', windows, child: result, origin };
  return withHints(distinct ? { kind: 'distinct', child: result, origin } : result);
}

function parseSelectList(parser: Parser): Term[] {
  if (parser.peek(parser.afterParentheses(1)).key === 'USING') parser.refuse([[['TRANSFORM', '('], 'TRANSFORM']]);
  if (atSource(parser, 0)) throw parser.error('the columns to select');
  const terms = [parseAliased(parser)];
  while (parser.at(',')) {
    if (atSource(parser, 1)) throw sparkError('TRAILING_COMMA_IN_SELECT', {}, parser.originAhead());
    parser.next();
    terms.push(parseAliased(parser));
  }
  return terms;
}

/** In `SELECT from sender FROM mail`, the first `from` is a column. */
function atSource(parser: Parser, ahead: number): boolean {
  return atFromClause(parser, ahead) && !atFromClause(parser, ahead + 2) && parser.peek(ahead + 2).key !== ',';
}

function parseSource(parser: Parser, start: number): Relation {
  if (parser.accept('FROM')) return parseFrom(parser);
  return { kind: 'oneRow', origin: parser.originFrom(start) };
}

function parseWhere(parser: Parser, child: Relation): Relation {
  const start = parser.position;
  if (!parser.accept('WHERE')) return child;
  return { kind: 'filter', condition: parser.expression(), child, origin: parser.originFrom(start) };
}
