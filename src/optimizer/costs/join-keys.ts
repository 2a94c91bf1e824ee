// How many rows a join gives.
import { type Expression, isCall } from '../../plan/expression.js';
import { referencesOf } from '../../plan/expression-tree.js';
import type { LogicalJoinType } from '../../plan/logical.js';
import type { ColumnEstimate } from './estimate.js';

export interface KeyPair {
  readonly left: Expression;
  readonly right: Expression;
  /** Of `NOT IN`: a null on either side matches too. */
  readonly isNullAware?: boolean;
}

/** The two sides of a condition that a hash table can serve, that of `NOT IN` included. */
export function keyPairOf(condition: Expression, isLeft: (id: number) => boolean): KeyPair | undefined {
  const isNullAware = isCall(condition, 'or') && condition.args.length === 2 && isNullOf(condition.args);
  const equality = isNullAware ? condition.args[0] : condition;
  if (!isCall(equality, '=') && !isCall(equality, '<=>')) return undefined;
  const [first, second] = equality.args.map((side) => {
    const ids = [...referencesOf([side])];
    return ids.length > 0 && ids.every((id) => isLeft(id) === isLeft(ids[0])) ? isLeft(ids[0]) : undefined;
  });
  if (first === undefined || second === undefined || first === second) return undefined;
  const [left, right] = first ? equality.args : equality.args.toReversed();
  return { left, right, isNullAware };
}

function isNullOf([equality, test]: readonly Expression[]): boolean {
  return isCall(equality, '=') && isCall(test, 'isnull') && isCall(test.args[0], '=');
}

/**
 * A table with this many times the keys that refer to it is mostly unused, as a calendar of two centuries is. A filter
 * on it is taken to pick keys that are used.
 */
const MOSTLY_UNUSED = 4;

/**
 * How many values equated columns draw from. Most joins follow a foreign key, whose values all occur in the other
 * table, so the least upper bound is the best guess, unless more values than that were counted.
 */
export function sharedDomain(columns: readonly ColumnEstimate[]): number {
  const least = Math.min(...columns.map(({ domain }) => domain));
  const counted = columns
    .filter(({ isCounted }) => isCounted)
    .map(({ domain, keptRows = domain }) => (domain > least * MOSTLY_UNUSED ? keptRows : domain));
  return Math.max(1, least, ...counted);
}

/** The rows of a join of any type, from those of its inputs and those of the inner join. */
export function joinedRows(type: LogicalJoinType, left: number, right: number, inner: number): number {
  // The share of left rows with a partner, were the partners spread at random.
  const matched = left > 0 ? -Math.expm1(-inner / left) : 0;
  switch (type) {
    case 'inner':
      return inner;
    case 'left':
      return Math.max(left, inner);
    case 'right':
      return Math.max(right, inner);
    case 'full':
      return Math.max(left, right, inner);
    case 'semi':
      return left * matched;
    case 'anti':
      return left * Math.max(MIN_UNMATCHED, 1 - matched);
    case 'mark':
      return left;
  }
}

/** Nobody asks for the rows without a partner where there are none. */
const MIN_UNMATCHED = 0.2;
