// Values in a form that JSON holds without loss.
import type { Value } from '../types/value.js';

export type StoredValue =
  | null
  | boolean
  | string
  | readonly StoredValue[]
  | { readonly number: string }
  | { readonly bigint: string }
  | { readonly hex: string };

export function storeValue(value: Value): StoredValue {
  if (typeof value === 'number') return { number: Object.is(value, -0) ? '-0' : String(value) };
  if (typeof value === 'bigint') return { bigint: String(value) };
  if (value instanceof Uint8Array) return { hex: Buffer.from(value).toString('hex') };
  return value !== null && typeof value === 'object' ? value.map(storeValue) : value;
}

export function restoreValue(stored: StoredValue): Value {
  if (stored === null || typeof stored !== 'object') return stored;
  if ('number' in stored) return Number(stored.number);
  if ('bigint' in stored) return BigInt(stored.bigint);
  return 'hex' in stored ? Buffer.from(stored.hex, 'hex') : stored.map(restoreValue);
}
