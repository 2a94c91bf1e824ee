import { type SparkError, sparkError, unsupported } from '../../errors/spark-error.js';
import type { ExplainMode, Statement } from '../../plan/unresolved.js';
import type { Parser } from '../parser.js';
import { parseCacheStatement } from './cache.js';
import { parseReset, parseSet } from './settings.js';
import { parseCreateView, parseDropView } from './views.js';

/** The first words of Spark's other statements. */
const MISSING_COMMANDS = (
  'ADD ALTER ANALYZE BEGIN CALL CLOSE COMMENT COMMIT DECLARE DELETE DESC DESCRIBE DFS EXECUTE EXPORT ' +
  'FETCH GRANT IMPORT INSERT LIST LOAD LOCK MAP MERGE MSCK OPEN REDUCE REFRESH REPAIR REPLACE REVOKE ROLLBACK SHOW ' +
  'START TRUNCATE UNLOCK UPDATE USE'
).split(' ');

/** What else can follow CREATE [OR REPLACE] [TEMPORARY] and DROP. */
const MISSING_OBJECTS = (
  'TABLE VIEW DATABASE SCHEMA NAMESPACE FUNCTION PROCEDURE INDEX ROLE MACRO VARIABLE VAR FLOW ' +
  'GLOBAL EXTERNAL MATERIALIZED STREAMING'
).split(' ');

const EXPLAIN_MODES = { EXTENDED: 'extended', CODEGEN: 'codegen', COST: 'cost' } as const;

export function parseCommandOrQuery(parser: Parser): Statement {
  const start = parser.position;
  if (parser.tokenCount === 1) throw sparkError('PARSE_EMPTY_STATEMENT', {});
  return { ...parseBody(parser, start), origin: parser.originFrom(start) };
}

function parseBody(parser: Parser, start: number): Statement {
  if (parser.accept('EXPLAIN')) return parseExplain(parser);
  if (parser.accept('CREATE')) return parseCreate(parser, start);
  if (parser.accept('DROP')) return parseDrop(parser, start);
  if (parser.accept('SET')) return parseSet(parser);
  if (parser.accept('RESET')) return parseReset(parser);
  const command = parser.acceptOneOf(MISSING_COMMANDS);
  if (command) throw unsupported(`${command} statements`, parser.originFrom(start));
  return parseCacheStatement(parser) ?? { kind: 'query', query: parser.query() };
}

function parseExplain(parser: Parser): Statement {
  const keyword = parser.acceptOneOf(['EXTENDED', 'CODEGEN', 'COST', 'FORMATTED', 'LOGICAL']);
  if (keyword === 'FORMATTED' || keyword === 'LOGICAL') {
    throw unsupported(`EXPLAIN ${keyword}; use EXPLAIN EXTENDED`, parser.originFrom(0));
  }
  const mode: ExplainMode = keyword ? EXPLAIN_MODES[keyword] : 'simple';
  const statement = parser.nested(parseCommandOrQuery);
  if (statement.kind !== 'query') throw unsupported('EXPLAIN of anything but a query', statement.origin);
  return { kind: 'explain', mode, query: statement.query };
}

function parseCreate(parser: Parser, start: number): Statement {
  const replace = parser.accept('OR');
  if (replace) parser.expect('REPLACE');
  if (parser.acceptOneOf(['TEMPORARY', 'TEMP']) && parser.accept('VIEW')) return parseCreateView(parser, replace);
  if (parser.at('VIEW')) throw unsupported('lasting views; use CREATE TEMPORARY VIEW', parser.originAhead());
  throw missingObject(parser, start);
}

function parseDrop(parser: Parser, start: number): Statement {
  if (parser.accept('VIEW')) return parseDropView(parser);
  parser.acceptOneOf(['TEMPORARY', 'TEMP']);
  if (parser.at('VIEW')) throw parser.error('DROP VIEW, which drops temporary views too');
  throw missingObject(parser, start);
}

function missingObject(parser: Parser, start: number): SparkError {
  if (!parser.acceptOneOf(MISSING_OBJECTS)) return parser.error('what the statement is about, such as VIEW');
  const origin = parser.originFrom(start);
  return unsupported(`${parser.sql.slice(start, origin.end).toUpperCase().replace(/\s+/g, ' ')} statements`, origin);
}
