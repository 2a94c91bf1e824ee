import type { ConditionTable } from '../condition.js';

/** Queries that parse but make no sense. */
export const analysisConditions = {} as const satisfies ConditionTable;
