// The share of rows that a condition keeps, taking columns as independent and values as evenly spread.
import type { Call, Expression } from '../../plan/expression.js';
import { conjuncts } from '../../plan/predicates.js';
import { isFloating } from '../../types/data-type.js';
import { type ColumnEstimate, columnOf, type Estimate, positionOf } from './estimate.js';

// Guesses for where the statistics say nothing.
const EQUAL = 0.05;
const ONE_BOUND = 1 / 3;
const PATTERN = 0.05;
const NULLS = 0.05;
const UNKNOWN = 0.5;
/** A threshold on a sum or a count usually looks for the outliers. */
const OUTLIERS = 0.05;
/** However many values a list has, a guess does not take it to hold them all. */
const MAX_GUESSED_LIST = 0.5;

type Input = Pick<Estimate, 'rows' | 'columns'>;

export function selectivityOf(condition: Expression, input: Input): number {
  if (condition.kind === 'literal') return condition.value === true ? 1 : 0;
  if (condition.kind !== 'call') return UNKNOWN;
  const { name, args } = condition;
  switch (name) {
    case 'and':
      return restrict(condition, input).share;
    case 'or':
      return 1 - args.reduce((rest, arg) => rest * (1 - selectivityOf(arg, input)), 1);
    case 'not':
      return 1 - selectivityOf(args[0], input);
    case 'isnull':
      return columnOf(args[0], input).nullFraction ?? NULLS;
    case 'isnotnull':
      return 1 - (columnOf(args[0], input).nullFraction ?? NULLS);
    case '=':
    case '<=>':
    case 'in':
      return equalShare(condition, input);
    case '<':
    case '<=':
    case '>':
    case '>=': {
      const column = columnOf(args[0], input);
      return boundedShare(condition, column)?.share ?? (column.isAggregated ? OUTLIERS : ONE_BOUND);
    }
    case 'like':
    case 'ilike':
    case 'rlike':
    case 'startswith':
    case 'endswith':
    case 'contains':
      return PATTERN;
    default:
      return UNKNOWN;
  }
}

/** Also gives the columns as they are afterwards, so that two bounds on one column make one range. */
export function restrict(condition: Expression, input: Input): { share: number; columns: Map<number, ColumnEstimate> } {
  const columns = new Map(input.columns);
  let share = 1;
  for (const part of conjuncts(condition)) {
    const partShare = selectivityOf(part, { rows: input.rows, columns });
    share *= partShare;
    if (part.kind !== 'call' || part.args[0]?.kind !== 'attribute') continue;
    const column = columns.get(part.args[0].id);
    if (!column || !part.args.slice(1).every(({ kind }) => kind === 'literal')) continue;
    const range = boundedShare(part, column)?.range ?? column.range;
    columns.set(part.args[0].id, { ...column, range, domain: Math.max(1, column.domain * partShare) });
  }
  return { share, columns };
}

function equalShare({ args: [value, ...candidates] }: Call, input: Input): number {
  const { domain, isCounted, range } = columnOf(value, input);
  if (isCounted || range) return Math.min(1, candidates.length / domain);
  const guess = Math.min(MAX_GUESSED_LIST, candidates.length * EQUAL);
  return Math.min(1, Math.max(guess, candidates.length / Math.min(domain, Math.max(1, input.rows))));
}

/** For `column < literal` and the like, where the column's range is known. */
function boundedShare(
  { name, args }: Call,
  { range }: ColumnEstimate,
): { share: number; range: ColumnEstimate['range'] } | undefined {
  const isBound = name === '<' || name === '<=' || name === '>' || name === '>=';
  const bound = isBound && args[1].kind === 'literal' ? positionOf(args[1].value) : undefined;
  if (bound === undefined || !range) return undefined;
  const [min, max] = range;
  const step = isFloating(args[0].type) ? Number.EPSILON : 1;
  const excluded = name.endsWith('=') ? 0 : step;
  const [low, high] = name.startsWith('<')
    ? [min, Math.min(max, bound - excluded)]
    : [Math.max(min, bound + excluded), max];
  const share = (high - low + step) / (max - min + step);
  return share > 0 ? { share, range: [low, high] } : { share: 0, range };
}
