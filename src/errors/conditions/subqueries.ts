import type { ConditionTable } from '../condition.js';

/** Subqueries that cannot be turned into joins, or that give too many rows. */
export const subqueryConditions = {
  SCALAR_SUBQUERY_TOO_MANY_ROWS: {
    sqlState: '21000',
    message: 'A subquery that stands for one value gave more than one row. Aggregate it, or give it a LIMIT 1.',
  },
  'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.ACCESSING_OUTER_QUERY_COLUMN_IS_NOT_ALLOWED': {
    sqlState: '0A000',
    message: 'A subquery cannot use a column of the outer query {place}. {remedy}',
  },
  'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_CORRELATED_EXPRESSION_IN_JOIN_CONDITION': {
    sqlState: '0A000',
    message:
      'A subquery in the condition of a join other than an inner join cannot use columns of both sides. Join its table to one side first.',
  },
  'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_CORRELATED_REFERENCE_DATA_TYPE': {
    sqlState: '0A000',
    message:
      'This subquery has to be grouped by the outer column {expr}, and values of the type {dataType} cannot be grouped. Select the part that it needs in the outer query.',
  },
} as const satisfies ConditionTable;
