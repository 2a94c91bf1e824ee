// What follows OVER, and the WINDOW clause.
import { sparkError } from '../../errors/spark-error.js';
import type { BoundTerm, FrameTerms, Relation, Term, WindowTerms } from '../../plan/unresolved.js';
import { quoteName } from '../../types/type-names.js';
import { endsItem } from '../lookahead.js';
import { parseName } from '../names.js';
import type { Parser } from '../parser.js';
import { parseSortTerm } from './sort-terms.js';

/** The call with its window, if `OVER` comes next. */
export function parseOver(parser: Parser, child: Term, start: number): Term {
  if (!parser.at('OVER') || endsItem(parser, 1)) return child;
  parser.next();
  return { kind: 'window', child, over: parseWindow(parser), origin: parser.originFrom(start) };
}

/** `WINDOW name AS window, …`, which holds for the query before it. */
export function parseWindowClause(parser: Parser, child: Relation): Relation {
  const windows = acceptWindowDefinitions(parser);
  return windows ? { kind: 'withWindows', windows, child } : child;
}

export function acceptWindowDefinitions(parser: Parser): Map<string, WindowTerms> | undefined {
  const start = parser.position;
  if (!parser.accept('WINDOW')) return undefined;
  const written = new Map<string, WindowTerms | string>();
  const fault = (condition: 'REPETITIVE_WINDOW_DEFINITION' | 'INVALID_WINDOW_REFERENCE', name: string): Error =>
    sparkError(`INVALID_SQL_SYNTAX.${condition}`, { windowName: quoteName(name) }, parser.originFrom(start));
  parser.commaSeparated(() => {
    const name = parseName(parser);
    if (written.has(name)) throw fault('REPETITIVE_WINDOW_DEFINITION', name);
    parser.expect('AS');
    written.set(name, parseWindow(parser));
  });
  function define(window: WindowTerms | string): WindowTerms {
    if (typeof window !== 'string') return window;
    const target = written.get(window);
    if (typeof target === 'object') return target;
    throw target === undefined
      ? sparkError('MISSING_WINDOW_SPECIFICATION', { windowName: window }, parser.originFrom(start))
      : fault('INVALID_WINDOW_REFERENCE', window);
  }
  return new Map([...written].map(([name, window]) => [name, define(window)]));
}

function parseWindow(parser: Parser): WindowTerms | string {
  if (!parser.at('(')) return parseName(parser);
  if (parser.afterParentheses() === 3) return parser.parenthesized(() => parseName(parser));
  return parser.parenthesized(() => {
    const isClustered = parser.at('CLUSTER', 'BY');
    const partitionBy = parseKeys(parser, ['PARTITION', 'DISTRIBUTE', 'CLUSTER'], () => parser.expression());
    const order = isClustered ? [] : parseKeys(parser, ['ORDER', 'SORT'], () => parseSortTerm(parser));
    return { partitionBy, order, frame: acceptFrame(parser) };
  });
}

function parseKeys<Key>(parser: Parser, keywords: readonly string[], parseKey: () => Key): Key[] {
  if (!parser.acceptOneOf(keywords)) return [];
  parser.expect('BY');
  return parser.commaSeparated(parseKey);
}

function acceptFrame(parser: Parser): FrameTerms | undefined {
  const unit = parser.acceptOneOf(['ROWS', 'RANGE']);
  if (!unit) return undefined;
  if (!parser.accept('BETWEEN')) return { unit, lower: parseBound(parser), upper: 'CURRENT ROW' };
  const lower = parseBound(parser);
  parser.expect('AND');
  return { unit, lower, upper: parseBound(parser) };
}

function parseBound(parser: Parser): BoundTerm {
  if (parser.accept('CURRENT', 'ROW')) return 'CURRENT ROW';
  const offset = parser.accept('UNBOUNDED') ? undefined : parser.expression();
  const side = parser.acceptOneOf(['PRECEDING', 'FOLLOWING']);
  if (!side) throw parser.error('PRECEDING or FOLLOWING');
  return offset ? { offset, side } : `UNBOUNDED ${side}`;
}
