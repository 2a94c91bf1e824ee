import type { ConditionTable } from '../condition.js';

/** Parquet files. */
export const parquetConditions = {} as const satisfies ConditionTable;
