import type { ConditionTable } from '../condition.js';

/** Values that do not convert to another type. */
export const castConditions = {} as const satisfies ConditionTable;
