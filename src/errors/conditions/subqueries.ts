import type { ConditionTable } from '../condition.js';

/** Subqueries that cannot be turned into joins, or that give too many rows. */
export const subqueryConditions = {} as const satisfies ConditionTable;
