import { describeValue } from '../../errors/arguments.js';
import { type SparkError, sparkError } from '../../errors/spark-error.js';
import type { Pair } from '../types.js';

export function invalidRecord(operation: string, expected: string, actual: unknown): SparkError {
  return sparkError('UNEXPECTED_RECORD', { operation, expected, actual: describeValue(actual) });
}

export function pairOf(record: unknown): Pair<unknown, unknown> {
  if (Array.isArray(record) && record.length === 2) return record as [unknown, unknown];
  throw invalidRecord('An operation on keys', 'records that are [key, value]', record);
}

export function numberOf(record: unknown): number {
  if (typeof record === 'number') return record;
  throw invalidRecord('A statistic', 'records that are numbers', record);
}

export function iterableOf(items: unknown): Iterable<unknown> {
  if (Array.isArray(items) || Object(items)[Symbol.iterator]) return items as Iterable<unknown>;
  throw invalidRecord('flatMap()', 'an array or another iterable from its function', items);
}
