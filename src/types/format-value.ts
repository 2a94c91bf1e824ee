import type { DataType } from './data-type.js';
import { type Value, valueKey } from './value.js';

/** Who is asking: `CAST(… AS STRING)`, `show()`, or the `spark-sql` shell. */
export type TextStyle = 'cast' | 'show' | 'hive';

/** The zone is asked for only when a timestamp needs it. */
export function formatValue(value: Value, _type: DataType, _style: TextStyle, _timeZone: () => string): string {
  return typeof value === 'string' ? value : valueKey(value);
}

/** The value as SQL would write it, for error messages. */
export function sqlLiteral(value: Value, _type: DataType, _timeZone: () => string): string {
  return valueKey(value);
}
