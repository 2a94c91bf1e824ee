// Comparison and arithmetic, by binding power. Every infix operator groups to the left.
import type { Term } from '../../plan/unresolved.js';
import { BINARY_COLLATION, collatedString } from '../../types/collation.js';
import { STRING } from '../../types/data-type.js';
import { parseWrittenCollation } from '../collations.js';
import { parseType } from '../data-types.js';
import { atNumber } from '../literals/numbers.js';
import { atBarAsPipe, endsItem } from '../lookahead.js';
import { parseReference } from '../names.js';
import type { Parser } from '../parser.js';
import { call, literal } from '../terms.js';
import { parsePrimary } from './primary.js';
import { parseVariantPath } from './variant-paths.js';

/** Loosest first. Each maps an operator to its function; `<>` becomes `not(a = b)`. */
const LEVELS: readonly Readonly<Record<string, string>>[] = [
  {
    '=': '=',
    '==': '=',
    '<>': '<>',
    '!=': '<>',
    '<=>': '<=>',
    '<': '<',
    '<=': '<=',
    '!>': '<=',
    '>': '>',
    '>=': '>=',
    '!<': '>=',
  },
  { '|': '|' },
  { '^': '^' },
  { '&': '&' },
  { '<<': '<<', '>>': '>>', '>>>': '>>>' },
  { '+': '+', '-': '-', '||': 'concat' },
  { '*': '*', '/': '/', '%': '%', DIV: 'div' },
];

const INFIX = new Map(
  LEVELS.flatMap((level, power) => Object.entries(level).map(([key, name]) => [key, { name, power }] as const)),
);

const PREFIX = new Map([
  ['-', '-x'],
  ['+', 'positive'],
  ['~', '~'],
]);

export function parseValueExpression(parser: Parser, leastPower = 0): Term {
  const start = parser.position;
  let left = parsePrefixed(parser);
  for (;;) {
    const keys = operatorKeys(parser);
    const operator = INFIX.get(keys.join(''));
    if (!operator || operator.power < leastPower || (keys[0] === 'DIV' && endsItem(parser, 1))) return left;
    if (parser.settings.barIsPipe && atBarAsPipe(parser)) return left;
    parser.expect(...keys);
    const args = [left, parseValueExpression(parser, operator.power + 1)];
    const origin = parser.originFrom(start);
    left = operator.name === '<>' ? call('not', [call('=', args, origin)], origin) : call(operator.name, args, origin);
  }
}

/** One token, or the touching `>` of a right shift. */
function operatorKeys(parser: Parser): string[] {
  const { key, start } = parser.peek();
  const keys = [key];
  const touches = (ahead: number): boolean =>
    parser.peek(ahead).key === '>' && parser.peek(ahead).start === start + ahead;
  while (key === '>' && touches(keys.length)) keys.push('>');
  return keys;
}

function parsePrefixed(parser: Parser): Term {
  const name = PREFIX.get(parser.peek().key);
  if (!name || atNumber(parser)) return parseSuffixed(parser);
  const { start } = parser.next();
  return call(name, [parser.nested(parsePrefixed)], parser.originFrom(start));
}

/** `a[0]`, `f(x).field`, `v:path` and `a::INT`. */
function parseSuffixed(parser: Parser): Term {
  const start = parser.position;
  let child = parsePrimary(parser);
  for (;;) {
    if (parser.accept('[')) {
      const key = parser.valueExpression();
      parser.expect(']');
      child = { kind: 'extract', child, key, origin: parser.originFrom(start) };
    } else if (parser.accept('.')) {
      const fields = parseReference(parser);
      const origin = parser.originFrom(start);
      for (const field of fields) child = { kind: 'extract', child, key: literal(field, STRING, origin), origin };
    } else if (parser.accept(':')) {
      child = parseVariantPath(parser, child, start);
    } else if (parser.peek().key === 'COLLATE' && !endsItem(parser, 1) && parser.accept('COLLATE')) {
      const name = parseWrittenCollation(parser);
      child = call(
        'collate',
        [child, literal(name, collatedString(BINARY_COLLATION), parser.originFrom(start))],
        parser.originFrom(start),
      );
    } else if (parser.accept('::')) {
      child = { kind: 'cast', child, type: parseType(parser), origin: parser.originFrom(start) };
    } else {
      return child;
    }
  }
}
