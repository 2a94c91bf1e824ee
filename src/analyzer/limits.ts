import type { Origin } from '../errors/origin.js';
import { type SparkError, sparkError } from '../errors/spark-error.js';

/** Every later stage walks expressions by recursion, and nested CASEs fill the stack at about twice this. */
export const MAX_EXPRESSION_DEPTH = 500;

/** A Column or a DataFrame that is used twice in each of a few dozen steps would otherwise never finish doubling. */
export const MAX_EXPRESSION_TERMS = 500_000;
export const MAX_COPIED_OPERATORS = 50_000;

const SPLIT_EXPRESSION = 'Compute it in steps, each as a column of its own.';

export function expressionTooDeep(origin: Origin | undefined): SparkError {
  const limit = `${MAX_EXPRESSION_DEPTH} levels of nesting`;
  return sparkError('QUERY_TOO_COMPLEX', { subject: 'An expression', limit, advice: SPLIT_EXPRESSION }, origin);
}

export function expressionTooLarge(origin: Origin | undefined): SparkError {
  const limit = `${MAX_EXPRESSION_TERMS} terms`;
  return sparkError('QUERY_TOO_COMPLEX', { subject: 'An expression', limit, advice: SPLIT_EXPRESSION }, origin);
}

export function planTooLarge(): SparkError {
  return sparkError('QUERY_TOO_COMPLEX', {
    subject: 'A view, or one side of a join or a union,',
    limit: `${MAX_COPIED_OPERATORS} operators`,
    advice: 'Each use of a view or a DataFrame counts again, so store a result part of the way.',
  });
}
