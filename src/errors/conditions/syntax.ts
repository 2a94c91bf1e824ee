import type { ConditionTable } from '../condition.js';

/** SQL text that does not parse. */
export const syntaxConditions = {} as const satisfies ConditionTable;
