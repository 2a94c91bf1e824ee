import type { ConditionTable } from '../condition.js';

/** CSV files. */
export const csvConditions = {} as const satisfies ConditionTable;
