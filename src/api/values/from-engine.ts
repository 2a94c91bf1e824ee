// The engine's values, as users get them.
import { sparkError } from '../../errors/spark-error.js';
import type { DataType } from '../../types/data-type.js';
import { quoteName } from '../../types/type-names.js';
import type { Row } from './row.js';
import { type Convert, presentScalar } from './scalars.js';
import { splitVariant } from './variant.js';

/** Plain assignment would run or trip over what a row inherits under these names. */
export function setField(row: Row, key: string | symbol, value: unknown): void {
  if (key === '__proto__' || key === 'length' || key === 'schema') {
    Object.defineProperty(row, key, { value, enumerable: true, writable: true, configurable: true });
  } else row[key as string] = value;
}

/** For a value that is neither null nor nested. None where the engine's value is already the user's. */
export function presentConverter(type: DataType, column: string): Convert | undefined {
  return type.kind === 'variant' ? (value) => splitVariant(value as Uint8Array) : presentScalar(type, column);
}

export function safeNumber(value: bigint, column: string): number {
  const number = Number(value);
  if (Number.isSafeInteger(number)) return number;
  throw sparkError('UNSAFE_INTEGER', { value, column: quoteName(column) });
}
