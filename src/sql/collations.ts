import { sparkError } from '../errors/spark-error.js';
import { collationNamed } from '../types/collation.js';
import { parseReference } from './names.js';
import type { Parser } from './parser.js';

/** What follows `COLLATE`: the name as it is written, without `system.builtin`. */
export function parseWrittenCollation(parser: Parser): string {
  const start = parser.position;
  const parts = parseReference(parser);
  const name = parts[parts.length - 1];
  if (parts.length === 1 || parts.slice(0, -1).join('.').toLowerCase() === 'system.builtin') return name;
  throw sparkError('COLLATION_INVALID_NAME', { collationName: parts.join('.') }, parser.originFrom(start));
}

export function parseCollation(parser: Parser): string {
  const start = parser.position;
  return collationNamed(parseWrittenCollation(parser), parser.originFrom(start));
}
