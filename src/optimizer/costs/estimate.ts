// What the cost model believes about a plan's rows. No answer depends on it.
import type { Attribute, Expression } from '../../plan/expression.js';
import { referencesOf } from '../../plan/expression-tree.js';
import type { DataType } from '../../types/data-type.js';
import type { Value } from '../../types/value.js';

export interface ColumnEstimate {
  /** How many values there are to draw from. A filter on another column leaves it as it is. */
  readonly domain: number;
  /** Whether the domain was counted. If not, it is only an upper bound. */
  readonly isCounted: boolean;
  /** The rows of the table that the column comes from. */
  readonly tableRows: number;
  /** The rows that a filter has left, where that is fewer than the domain. */
  readonly keptRows?: number;
  /** As given by `positionOf`. */
  readonly range?: readonly [min: number, max: number];
  readonly nullFraction?: number;
  readonly bytes: number;
  /** A sum, a count or the like. */
  readonly isAggregated?: boolean;
}

export interface Estimate {
  readonly rows: number;
  readonly columns: ReadonlyMap<number, ColumnEstimate>;
  /** The work that shrinks when a join above tells the scan which keys it wants. In the units of `join-cost.ts`. */
  readonly streamedWork: number;
}

const VIEW_BYTES = 16;
const USUAL_TEXT_BYTES = 16;
const USUAL_FIXED_BYTES = 8;

export function bytesOf({ kind }: DataType, averageBytes = USUAL_TEXT_BYTES): number {
  const varies =
    kind === 'string' ||
    kind === 'binary' ||
    kind === 'variant' ||
    kind === 'array' ||
    kind === 'map' ||
    kind === 'struct';
  return varies ? VIEW_BYTES + averageBytes : USUAL_FIXED_BYTES;
}

export function unknownColumn(type: DataType, rows: number): ColumnEstimate {
  const domain = type.kind === 'boolean' ? 2 : Math.max(1, rows);
  return { domain, isCounted: false, tableRows: rows, bytes: bytesOf(type) };
}

export function unknownColumns(output: readonly Attribute[], rows: number): Map<number, ColumnEstimate> {
  return new Map(output.map(({ id, type }) => [id, unknownColumn(type, rows)]));
}

/** A function of columns has at most as many values as they have together. */
export function columnOf(expression: Expression, input: Pick<Estimate, 'rows' | 'columns'>): ColumnEstimate {
  if (expression.kind === 'alias') return columnOf(expression.child, input);
  const known = expression.kind === 'attribute' && input.columns.get(expression.id);
  if (known) return known;
  const unknown = unknownColumn(expression.type, input.rows);
  const sources = [...referencesOf([expression])].map((id) => input.columns.get(id) ?? unknown);
  if (sources.length === 1) return { ...sources[0], isCounted: false, range: undefined, bytes: unknown.bytes };
  const combinations = sources.reduce((product, { domain }) => product * domain, 1);
  return { ...unknown, domain: Math.min(unknown.domain, combinations) };
}

/** A value's place on a line, for the types that have one. Decimals stay unscaled. */
export function positionOf(value: Value | undefined): number | undefined {
  const position = typeof value === 'number' || typeof value === 'bigint' ? Number(value) : NaN;
  return Number.isFinite(position) ? position : undefined;
}
