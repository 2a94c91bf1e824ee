// A whole query: WITH, set operations, and the clauses that order and cut the result.
import { sparkError } from '../../errors/spark-error.js';
import type { Relation } from '../../plan/unresolved.js';
import { quoteName } from '../../types/type-names.js';
import type { MissingSyntax } from '../cursor.js';
import { parseSortTerm } from '../expressions/sort-terms.js';
import { parseWindowClause } from '../expressions/windows.js';
import { atParenthesizedQuery, isName } from '../lookahead.js';
import { parseName, parseNameList, parseQualifiedName } from '../names.js';
import type { Parser } from '../parser.js';
import { parseFromFirst, parseSelect } from './select.js';
import { parseValues } from './tables.js';

type Definition = Extract<Relation, { kind: 'with' }>['definitions'][number];

const SET_OPERATIONS = { UNION: 'union', EXCEPT: 'except', MINUS: 'except', INTERSECT: 'intersect' } as const;

const MISSING_AFTER_WITH: MissingSyntax = ['UPDATE', 'DELETE', 'MERGE'].map((key) => [[key], `${key} statements`]);

const MISSING_RESULT_CLAUSES: MissingSyntax = [
  [['CLUSTER', 'BY'], 'CLUSTER BY'],
  [['DISTRIBUTE', 'BY'], 'DISTRIBUTE BY'],

  [['|>'], 'the pipe operator'],
  [['|'], 'the pipe operator'],
];

export function parseQuery(parser: Parser): Relation {
  const within = acceptWith(parser);
  return within(parseResultClauses(parser, parseUnions(parser)));
}

/** Gives what puts a query, once that has been read, under the definitions. */
export function acceptWith(parser: Parser): (child: Relation) => Relation {
  const start = parser.position;
  const definitions = parser.accept('WITH') ? parseDefinitions(parser) : undefined;
  return (child) => (definitions ? { kind: 'with', definitions, child, origin: parser.originFrom(start) } : child);
}

export function parseResultClauses(parser: Parser, query: Relation): Relation {
  const result = parseLimit(parser, parseWindowClause(parser, parseOrdering(parser, query)));
  parser.refuse(MISSING_RESULT_CLAUSES);
  return result;
}

function parseDefinitions(parser: Parser): Definition[] {
  if (isName(parser.peek(1)) && parser.peek(1).key !== 'AS') parser.refuse([[['RECURSIVE'], 'WITH RECURSIVE']]);
  const seen = new Set<string>();
  const definitions = parser.commaSeparated(() => {
    const definition = parseDefinition(parser);
    const { name, origin } = definition;
    const key = parser.settings.caseSensitive ? name : name.toLowerCase();
    if (seen.has(key)) throw sparkError('DUPLICATED_CTE_NAMES', { duplicateNames: quoteName(name) }, origin);
    seen.add(key);
    return definition;
  });
  parser.refuse(MISSING_AFTER_WITH);
  return definitions;
}

/** `name [(columns)] [AS] (query)`. */
function parseDefinition(parser: Parser): Definition {
  const start = parser.position;
  const name = parseName(parser);
  const names = parser.at('(') && !atParenthesizedQuery(parser) ? parseNameList(parser) : undefined;
  parser.refuse([[['MAX', 'RECURSION'], 'WITH RECURSIVE']]);
  parser.accept('AS');
  const child = parser.parenthesized(() => parser.query());
  const origin = parser.originFrom(start);
  return { name, query: names ? { kind: 'toDF', names, child, origin } : child, origin };
}

/** INTERSECT binds tighter than UNION and EXCEPT. */
function parseUnions(parser: Parser): Relation {
  return parseSetOperations(parser, ['UNION', 'EXCEPT', 'MINUS'], parseIntersections);
}

function parseIntersections(parser: Parser): Relation {
  return parseSetOperations(parser, ['INTERSECT'], parseSimpleQuery);
}

function parseSetOperations(
  parser: Parser,
  keywords: readonly (keyof typeof SET_OPERATIONS)[],
  parseOperand: (parser: Parser) => Relation,
): Relation {
  const start = parser.position;
  let left = parseOperand(parser);
  for (let keyword = parser.acceptOneOf(keywords); keyword; keyword = parser.acceptOneOf(keywords)) {
    const all = parser.acceptOneOf(['ALL', 'DISTINCT']) === 'ALL';
    const right = parseOperand(parser);
    const operation = SET_OPERATIONS[keyword];
    left = { kind: 'setOperation', operation, all, left, right, origin: parser.originFrom(start) };
  }
  return left;
}

function parseSimpleQuery(parser: Parser): Relation {
  const start = parser.position;
  if (parser.at('SELECT')) return parseSelect(parser);
  if (parser.at('FROM')) return parseFromFirst(parser);
  if (parser.at('VALUES')) return parseValues(parser);
  if (parser.at('(')) return parser.parenthesized(() => parser.query());
  if (!parser.accept('TABLE')) throw parser.error('a query');
  return { kind: 'table', name: parseQualifiedName(parser), origin: parser.originFrom(start) };
}

function parseOrdering(parser: Parser, child: Relation): Relation {
  const start = parser.position;
  const keyword = parser.acceptOneOf(['ORDER', 'SORT']);
  if (!keyword) return child;
  parser.expect('BY');
  const order = parser.commaSeparated(() => parseSortTerm(parser));
  if (keyword === 'ORDER' && parser.at('SORT', 'BY')) {
    throw sparkError('UNSUPPORTED_FEATURE.COMBINATION_QUERY_RESULT_CLAUSES', {}, parser.originAhead(2));
  }
  return { kind: 'sort', order, global: keyword === 'ORDER', child, origin: parser.originFrom(start) };
}

/** LIMIT is written first, but OFFSET applies first. */
function parseLimit(parser: Parser, query: Relation): Relation {
  const start = parser.position;
  const limit = parser.accept('LIMIT') && !parser.accept('ALL') ? parser.expression() : undefined;
  const offset = parser.accept('OFFSET') ? parser.expression() : undefined;
  const origin = parser.originFrom(start);
  const child: Relation = offset ? { kind: 'offset', count: offset, child: query, origin } : query;
  return limit ? { kind: 'limit', count: limit, child, origin } : child;
}
