import { flag } from './formats.js';

/** Settings that change the types of literals and of arithmetic. */
export const typeSettings = {
  allowPrecisionLoss: {
    key: 'spark.sql.decimalOperations.allowPrecisionLoss',
    format: flag,
    default: 'true',
    doc: 'Whether a decimal result that needs more than 38 digits gives up digits after the point, and not before it.',
  },
  legacyIntervals: {
    key: 'spark.sql.legacy.interval.enabled',
    format: flag,
    default: 'false',
    doc: 'Whether interval literals, and differences of dates and of timestamps, are calendar intervals.',
  },
} as const;
