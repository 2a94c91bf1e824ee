import { flag, oneOf } from './formats.js';

/** Settings of the functions of arrays and maps. */
export const collectionSettings = {
  mapKeyDedupPolicy: {
    key: 'spark.sql.mapKeyDedupPolicy',
    format: oneOf('EXCEPTION', 'LAST_WIN'),
    default: 'EXCEPTION',
    doc: 'Whether a key that a new map gets twice is an error, or keeps its last value.',
  },
  legacySizeOfNull: {
    key: 'spark.sql.legacy.sizeOfNull',
    format: flag,
    default: 'true',
    doc: 'Whether `size` of null is -1 when ANSI mode is off.',
  },
  legacyNegativeIndexInArrayInsert: {
    key: 'spark.sql.legacy.negativeIndexInArrayInsert',
    format: flag,
    default: 'false',
    doc: 'Whether the position -1 in `array_insert` is before the last element, and not after it.',
  },
} as const;
