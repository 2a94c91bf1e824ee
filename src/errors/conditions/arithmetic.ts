import type { ConditionTable } from '../condition.js';

/** Numbers that cannot be computed. */
export const arithmeticConditions = {} as const satisfies ConditionTable;
