import type { ConditionTable } from '../condition.js';

/** JavaScript values and calls that the API cannot take. */
export const apiConditions = {} as const satisfies ConditionTable;
