// Says as much of a condition as a source can understand, so that it can skip data.
import { type Expression, isCall } from '../plan/expression.js';
import type { SourceFilter } from '../plan/table.js';
import { isNested } from '../types/data-type.js';
import { positionOf, type ScanNode } from './physical.js';

const MIRRORED = { '=': '=', '<': '>', '<=': '>=', '>': '<', '>=': '<=' } as const;

/** Filters that every row passes that passes the conditions. */
export function sourceFilters(conditions: readonly Expression[], scan: ScanNode): SourceFilter[] {
  return conditions.flatMap((condition) => sourceFilter(condition, scan) ?? []);
}

function sourceFilter(condition: Expression, scan: ScanNode): SourceFilter | undefined {
  const fieldOf = (node: Expression): number | undefined =>
    node.kind === 'attribute' && !isNested(node.type) ? scan.fields[positionOf(node, scan)] : undefined;
  if (condition.kind !== 'call') return undefined;
  if (isCall(condition, 'and') || isCall(condition, 'or')) {
    const filters = sourceFilters(condition.args, scan);
    const isImplied = condition.name === 'and' ? filters.length > 0 : filters.length === condition.args.length;
    return isImplied ? { kind: condition.name, filters } : undefined;
  }
  const { name } = condition;
  const isMirrored = Object.hasOwn(MIRRORED, name) && condition.args[0].kind === 'literal';
  const [subject, ...others] = isMirrored ? condition.args.toReversed() : condition.args;
  const field = subject && fieldOf(subject);
  if (field === undefined || !others.every((other) => other.kind === 'literal')) return undefined;
  const values = others.map(({ value }) => value).filter((value) => value !== null);
  if (name === 'isnull' || name === 'isnotnull') return { kind: name === 'isnull' ? 'isNull' : 'isNotNull', field };
  if (name === 'in' && values.length > 0) return { kind: 'in', field, values };
  if (values.length !== 1 || others.length !== 1) return undefined;
  const [value] = values;
  if (name === 'startswith' && typeof value === 'string') return { kind: 'startsWith', field, prefix: value };
  if (name === 'like' && typeof value === 'string') return prefixFilter(field, value);
  if (!Object.hasOwn(MIRRORED, name)) return undefined;
  const kind = name as keyof typeof MIRRORED;
  return { kind: isMirrored ? MIRRORED[kind] : kind, field, value };
}

function prefixFilter(field: number, pattern: string): SourceFilter | undefined {
  const [prefix] = pattern.split(/[%_\\]/, 1);
  return prefix === '' ? undefined : { kind: 'startsWith', field, prefix };
}
