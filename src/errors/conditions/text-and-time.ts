import type { ConditionTable } from '../condition.js';

/** Strings, patterns, dates and intervals that cannot be read or computed. */
export const textAndTimeConditions = {} as const satisfies ConditionTable;
