import { flag } from './formats.js';

/** Settings that change how literals are read, and the types of arithmetic. */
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
  legacyPercentileDisc: {
    key: 'spark.sql.legacy.percentileDiscCalculation',
    format: flag,
    default: 'false',
    doc: 'Whether `percentile_disc` takes the value below the interpolated position.',
  },
  consecutiveStrings: {
    key: 'spark.sql.legacy.consecutiveStringLiterals.enabled',
    format: flag,
    default: 'false',
    doc: 'Whether a doubled quote ends one string and starts the next. Otherwise it stands for a quote.',
  },
  rawStrings: {
    key: 'spark.sql.parser.escapedStringLiterals',
    format: flag,
    default: 'false',
    doc: 'Whether a backslash in a string literal stays as it is written.',
  },
  doubleQuotedNames: {
    key: 'spark.sql.ansi.doubleQuotedIdentifiers',
    format: flag,
    default: 'false',
    doc: 'Whether, in ANSI mode, double quotes enclose a name and not a string.',
  },
} as const;
