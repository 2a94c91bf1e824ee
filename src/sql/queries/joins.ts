import { sparkError, unsupported } from '../../errors/spark-error.js';
import type { JoinType, Relation } from '../../plan/unresolved.js';
import { atParenthesizedQuery } from '../lookahead.js';
import { parseNameList } from '../names.js';
import type { Parser } from '../parser.js';
import { parseTable, parseTableAlias, refuseTableOperators } from './tables.js';

type Join = Extract<Relation, { kind: 'join' }>;

/** What Spark calls a subquery without an alias. It hides the names of the tables inside. */
const UNNAMED_SUBQUERY = '__auto_generated_subquery_name';

const JOIN_TYPES = {
  INNER: 'inner',
  CROSS: 'cross',
  LEFT: 'left',
  RIGHT: 'right',
  FULL: 'full',
  SEMI: 'semi',
  ANTI: 'anti',
} as const;
const JOIN_KEYWORDS = Object.keys(JOIN_TYPES) as (keyof typeof JOIN_TYPES)[];

/** What follows FROM. A comma binds as tightly as JOIN, so in `a, b JOIN c ON …` the condition sees `a`. */
export function parseFrom(parser: Parser): Relation {
  const start = parser.position;
  let left = parseJoins(parser, parseOperand(parser), start);
  while (parser.accept(',')) {
    const right = parseOperand(parser);
    left = parseJoins(parser, { kind: 'join', type: 'inner', left, right, origin: parser.originFrom(start) }, start);
  }
  return left;
}

function parseOperand(parser: Parser): Relation {
  const start = parser.position;
  if (!parser.at('(')) return parseTable(parser);
  if (!atParenthesizedQuery(parser)) {
    const joined = parser.parenthesized(() => parser.nested(() => parseJoins(parser, parseOperand(parser), start)));
    return parseTableAlias(parser, joined, start) ?? joined;
  }
  const child = parser.parenthesized(() => parser.query());
  const origin = parser.originFrom(start);
  return parseTableAlias(parser, child, start) ?? { kind: 'alias', name: UNNAMED_SUBQUERY, child, origin };
}

function parseJoins(parser: Parser, first: Relation, start: number): Relation {
  for (let left = first; ;) {
    refuseTableOperators(parser);
    const natural = parser.accept('NATURAL');
    const type = acceptJoinType(parser);
    if (!natural && !type && !parser.at('JOIN')) return left;
    if (natural && (type === 'cross' || type === 'semi' || type === 'anti')) {
      const types = { joinType1: 'NATURAL', joinType2: type.toUpperCase() };
      throw sparkError('INCOMPATIBLE_JOIN_TYPES', types, parser.originFrom(start));
    }
    if (parser.at('ASOF')) throw unsupported('ASOF joins', parser.originAhead());
    parser.expect('JOIN');
    const right = parseOperand(parser);
    const criteria = natural ? { using: 'natural' as const } : parseCriteria(parser);
    left = { kind: 'join', type: type ?? 'inner', left, right, ...criteria, origin: parser.originFrom(start) };
  }
}

function acceptJoinType(parser: Parser): JoinType | undefined {
  const keyword = parser.acceptOneOf(JOIN_KEYWORDS);
  if (!keyword) return undefined;
  const filtering = keyword === 'LEFT' && parser.acceptOneOf(['SEMI', 'ANTI']);
  if (filtering) return JOIN_TYPES[filtering];
  if (keyword === 'LEFT' || keyword === 'RIGHT' || keyword === 'FULL') parser.accept('OUTER');
  return JOIN_TYPES[keyword];
}

function parseCriteria(parser: Parser): Pick<Join, 'condition' | 'using'> {
  if (parser.accept('ON')) return { condition: parser.expression() };
  return parser.accept('USING') ? { using: parseNameList(parser) } : {};
}
