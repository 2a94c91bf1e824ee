import type { ColumnStatistics } from '../../plan/table.js';
import { compareValues, type Value, valueKey } from '../../types/value.js';

/** From the value of each partition, as if they all had as many rows. */
export function describeColumn(all: readonly Value[]): ColumnStatistics {
  const values = all.filter((value) => value !== null).sort(compareValues);
  const distinct = new Set(values.map(valueKey)).size;
  return { min: values[0], max: values.at(-1), distinct, nullFraction: 1 - values.length / all.length };
}
