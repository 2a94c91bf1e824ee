// How days are numbered, for `calendar.ts` and for the kernels.

/** The calendar repeats after this long. */
export const YEARS_PER_CYCLE = 400;
export const DAYS_PER_CYCLE = 146_097;

/** From 0000-03-01 to 1970-01-01, which is day 0. Years that start in March have their leap day last. */
export const DAYS_BEFORE_EPOCH = 719_468;

/** 15 October 1582. Days before it are Julian in the hybrid calendar of Hive and of Spark 2. */
export const GREGORIAN_START = -141_427;
