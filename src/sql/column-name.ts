import { sparkError } from '../errors/spark-error.js';
import type { Term } from '../plan/unresolved.js';

/** A part in backticks, or a bare one, and the dot after it. */
const PART = /(?:`([^`]*(?:``[^`]*)*)`|([^`.]+))(?:\.(?!$)|$)/y;

/** What `col(text)` refers to. This is not SQL: only dots and backticks are special, so `a b` and `a+b` are names. */
export function parseColumnName(text: string): Term {
  if (text === '*') return { kind: 'star', target: [] };
  return text.endsWith('.*')
    ? { kind: 'star', target: splitParts(text.slice(0, -2)) }
    : { kind: 'name', parts: splitParts(text) };
}

function splitParts(name: string): string[] {
  if (name === '') return [''];
  const parts: string[] = [];
  for (PART.lastIndex = 0; PART.lastIndex < name.length;) {
    const match = PART.exec(name);
    if (!match) throw sparkError('INVALID_ATTRIBUTE_NAME_SYNTAX', { name });
    parts.push(match[2] ?? match[1].replaceAll('``', '`'));
  }
  return parts;
}
