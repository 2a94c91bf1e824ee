// Trees as short text, so that a test can state what a piece of SQL means on one line.
import { Configuration } from '../../src/config/configuration.js';
import { SparkError } from '../../src/errors/spark-error.js';
import { parseExpression, parseStatement } from '../../src/sql/parse.js';
import { catalogString } from '../../src/types/type-names.js';

export const settingsWith = (entries = {}) =>
  new Configuration(Object.entries({ 'spark.sql.session.timeZone': 'UTC', ...entries })).snapshot();

export const settings = settingsWith();

export function outline(node) {
  if (Array.isArray(node)) return `[${node.map(outline).join(' ')}]`;
  if (typeof node !== 'object') return String(node);
  const { kind, origin: _origin, ...rest } = node;
  switch (kind) {
    case 'literal':
      return typeof node.value === 'string' ? `'${node.value}'` : String(node.value);
    case 'name':
      return node.parts.join('.');
    case 'star':
      return [...node.target, '*'].join('.');
    case 'table':
      return node.name.join('.');
    case 'cast':
      return `(${node.try ? 'try_cast' : 'cast'} ${outline(node.child)} ${catalogString(node.type)})`;
    case 'function': {
      const filter = node.filter ? ['where', node.filter] : [];
      return `(${[node.name, ...(node.distinct ? ['distinct'] : []), ...node.args, ...filter].map(outline).join(' ')})`;
    }
    default:
      return `(${[...(kind ? [kind] : []), ...Object.values(rest)].map(outline).join(' ')})`;
  }
}

export const expression = (text) => outline(parseExpression(text, settings));

export const query = (sql, parameters?) => outline(parseStatement(sql, settings, parameters).query);

export function withoutOrigins(node) {
  if (Array.isArray(node)) return node.map(withoutOrigins);
  if (typeof node !== 'object' || node === null || node instanceof Uint8Array) return node;
  const entries = Object.entries(node).filter(([key]) => key !== 'origin');
  return Object.fromEntries(entries.map(([key, value]) => [key, withoutOrigins(value)]));
}

/** The SparkError that the statement raises, or undefined. Any other error fails the test. */
export function errorOf(sql, parameters?) {
  try {
    parseStatement(sql, settings, parameters);
    return undefined;
  } catch (error) {
    if (error instanceof SparkError) return error;
    throw error;
  }
}

export const textAt = ({ query, start, end }) => query.sql.slice(start, end);
