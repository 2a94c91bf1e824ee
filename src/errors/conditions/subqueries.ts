import type { ConditionTable } from '../condition.js';

/** Subqueries that cannot be turned into joins, or that give too many rows. */
export const subqueryConditions = {
  SCALAR_SUBQUERY_TOO_MANY_ROWS: {
    sqlState: '21000',
    message: 'A subquery that stands for one value gave more than one row. Aggregate it, or give it a LIMIT 1.',
  },
} as const satisfies ConditionTable;
