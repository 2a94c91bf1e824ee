import { sparkError } from '../../errors/spark-error.js';
import type { Relation, Statement } from '../../plan/unresolved.js';
import { quoteName } from '../../types/type-names.js';
import type { MissingSyntax } from '../cursor.js';
import { parseFields } from '../data-types.js';
import { atNumber } from '../literals/numbers.js';
import { atString, parseSingleString, parseString } from '../literals/strings.js';
import { parseName, parseQualifiedName } from '../names.js';
import type { Parser } from '../parser.js';

const MISSING_VIEW_CLAUSES: MissingSyntax = [
  [['TBLPROPERTIES'], 'TBLPROPERTIES'],
  [['WITH', 'SCHEMA'], 'WITH SCHEMA'],
  [['DEFAULT', 'COLLATION'], 'collations'],
  [['PARTITIONED', 'ON'], 'PARTITIONED ON'],
];

/** The names under which Spark also finds temporary views. */
const SESSION_QUALIFIERS = ['', 'session', 'system.session'];

/** What follows `CREATE [OR REPLACE] TEMPORARY VIEW`. */
export function parseCreateView(parser: Parser, replace: boolean): Statement {
  parser.refuse([[['IF', 'NOT', 'EXISTS'], 'IF NOT EXISTS on a temporary view; use OR REPLACE']]);
  const name = parseViewName(parser);
  const readsFiles = parser.peek(parser.at('(') ? parser.afterParentheses() : 0).key === 'USING';
  return {
    kind: 'createTemporaryView',
    name,
    replace,
    query: readsFiles ? parseFiles(parser) : parseViewQuery(parser),
  };
}

export function parseDropView(parser: Parser): Statement {
  const ifExists = parser.accept('IF', 'EXISTS');
  return { kind: 'dropView', name: parseQualifiedName(parser), ifExists };
}

function parseViewName(parser: Parser): string {
  const start = parser.position;
  const parts = parseQualifiedName(parser);
  const [qualifier, name] = [parts.slice(0, -1), parts[parts.length - 1]];
  if (SESSION_QUALIFIERS.includes(qualifier.join('.').toLowerCase())) return name;
  const parameters = { objectName: quoteName(name), qualifier: quoteName(qualifier) };
  throw sparkError('INVALID_TEMP_OBJ_QUALIFIER', parameters, parser.originFrom(start));
}

/** `[(columns)] [COMMENT 'text'] AS query`. */
function parseViewQuery(parser: Parser): Relation {
  const start = parser.position;
  const names = parser.at('(') && parser.parenthesized(() => parser.commaSeparated(() => parseColumn(parser)));
  const origin = parser.originFrom(start);
  skipComment(parser);
  parser.refuse(MISSING_VIEW_CLAUSES);
  parser.expect('AS');
  const queryStart = parser.position;
  const child = parser.query();
  const marker = parser.parameters.lastMarker;
  if (marker && marker.start >= queryStart) {
    throw sparkError('UNSUPPORTED_FEATURE.PARAMETER_MARKER_IN_UNEXPECTED_STATEMENT', {}, marker);
  }
  return names ? { kind: 'toDF', names, child, origin } : child;
}

function parseColumn(parser: Parser): string {
  const name = parseName(parser);
  skipComment(parser);
  return name;
}

function skipComment(parser: Parser): void {
  if (parser.accept('COMMENT')) parseString(parser);
}

/** `[(schema)] USING format [OPTIONS (key value, …)]`. */
function parseFiles(parser: Parser): Relation {
  const start = parser.position;
  const schema = parser.at('(') && parser.parenthesized(() => parseFields(parser, 'schema'));
  parser.expect('USING');
  const format = parseQualifiedName(parser).join('.');
  const options = parser.accept('OPTIONS') ? parseOptions(parser) : new Map<string, string>();
  const path = options.get('path');
  options.delete('path');
  return {
    kind: 'read',
    format,
    paths: path === undefined ? [] : [path],
    options: Object.fromEntries(options),
    ...(schema && { schema }),
    origin: parser.originFrom(start),
  };
}

export function parseOptions(parser: Parser): Map<string, string> {
  const options = new Map<string, string>();
  parser.expect('(');
  do {
    const start = parser.position;
    const key = (atString(parser) ? parseSingleString(parser) : parseQualifiedName(parser).join('.')).toLowerCase();
    if (options.has(key)) throw sparkError('DUPLICATE_KEY', { keyColumn: quoteName(key) }, parser.originFrom(start));
    parser.accept('=');
    options.set(key, parseOptionValue(parser));
  } while (parser.accept(','));
  parser.expect(')');
  return options;
}

function parseOptionValue(parser: Parser): string {
  if (atString(parser)) return parseString(parser);
  if (atNumber(parser)) return (parser.accept('-') ? '-' : '') + parser.next().value;
  const flag = parser.acceptOneOf(['TRUE', 'FALSE']);
  if (!flag) throw parser.error('a string in quotes, a number, TRUE or FALSE');
  return flag.toLowerCase();
}
