import type { SortTerm } from '../../plan/unresolved.js';
import type { Parser } from '../parser.js';

export function parseSortTerm(parser: Parser): SortTerm {
  const term = parser.expression();
  const descending = parser.acceptOneOf(['ASC', 'DESC']) === 'DESC';
  if (!parser.accept('NULLS')) return { term, descending, nullsFirst: !descending };
  const place = parser.acceptOneOf(['FIRST', 'LAST']);
  if (!place) throw parser.error('FIRST or LAST');
  return { term, descending, nullsFirst: place === 'FIRST' };
}
