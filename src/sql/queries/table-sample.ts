import { sparkError } from '../../errors/spark-error.js';
import type { Relation, Term } from '../../plan/unresolved.js';
import { DOUBLE } from '../../types/data-type.js';
import { atNumber, parseNumber } from '../literals/numbers.js';
import type { Parser } from '../parser.js';
import { call, literal } from '../terms.js';

/** `TABLESAMPLE (size) [REPEATABLE (seed)]`, or undefined where there is none. */
export function acceptSample(parser: Parser, child: Relation): Relation | undefined {
  const start = parser.position;
  parser.refuse([[['TABLESAMPLE', 'SYSTEM'], 'TABLESAMPLE SYSTEM']]);
  if (!parser.accept('TABLESAMPLE', '(') && !parser.accept('TABLESAMPLE', 'BERNOULLI', '(')) return undefined;
  const size = parseSize(parser);
  const isValid = size !== undefined && (typeof size !== 'number' || (size >= 0 && size <= 1));
  if (!isValid || !parser.accept(')')) throw sparkError('INVALID_TABLE_SAMPLE', {}, parser.originFrom(start));
  const seed = parser.accept('REPEATABLE') ? [parser.parenthesized(() => parseNumber(parser))] : [];
  const origin = parser.originFrom(start);
  if (typeof size !== 'number') return { kind: 'limit', count: size, child, origin };
  // Spark's sampler draws the same numbers as `rand` with the same seed.
  const condition = call('<', [call('rand', seed, origin), literal(size, DOUBLE, origin)], origin);
  return { kind: 'filter', condition, child, origin };
}

export function withSample(parser: Parser, table: Relation): Relation {
  return acceptSample(parser, table) ?? table;
}

/** A fraction, or a number of rows. */
function parseSize(parser: Parser): number | Term | undefined {
  if (parser.at(')')) return undefined;
  if (parser.peek(2).key === 'OUT' && parser.accept('BUCKET')) {
    const part = parseShare(parser);
    parser.expect('OUT', 'OF');
    return part / parseShare(parser);
  }
  if (parser.peek(parser.at('-') ? 2 : 1).key === 'PERCENT') {
    const percent = parseShare(parser);
    parser.next();
    return percent / 100;
  }
  const count = parser.expression();
  return parser.accept('ROWS') ? count : undefined;
}

function parseShare(parser: Parser): number {
  if (!atNumber(parser)) throw parser.error('a number');
  const start = parser.position;
  parseNumber(parser);
  return Number(parser.sql.slice(start, parser.originFrom(start).end));
}
