// The faults of a `WITHIN GROUP (ORDER BY …)` clause.
import { type SparkError, sparkError } from '../../errors/spark-error.js';
import type { SortOrder } from '../../plan/expression.js';
import { quoteName } from '../../types/type-names.js';
import type { CallSite } from '../definition.js';

export function missingOrder(name: string, { origin }: CallSite): SparkError {
  return sparkError('INVALID_WITHIN_GROUP_EXPRESSION.WITHIN_GROUP_MISSING', { funcName: quoteName(name) }, origin);
}

export function needlessDistinct(name: string, { origin }: CallSite): SparkError {
  return sparkError('INVALID_WITHIN_GROUP_EXPRESSION.DISTINCT_UNSUPPORTED', { funcName: quoteName(name) }, origin);
}

export function requireOrderings(name: string, order: readonly SortOrder[], expectedNum: number, site: CallSite): void {
  if (order.length === expectedNum) return;
  const details = { funcName: quoteName(name), expectedNum, actualNum: order.length };
  throw sparkError('INVALID_WITHIN_GROUP_EXPRESSION.WRONG_NUM_ORDERINGS', details, site.origin);
}
