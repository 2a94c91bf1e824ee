import { isRecord } from '../../errors/arguments.js';
import { invalidRecord } from '../task/checks.js';

/** What `String` gives, except that JSON takes the place of `[object Object]`. */
export function textOfRecord(record: unknown): string {
  if (typeof record !== 'object' || record === null) return String(record);
  if (Array.isArray(record)) return record.map(textOfRecord).join();
  const { toString } = record;
  if (typeof toString === 'function' && toString !== Object.prototype.toString) return String(record);
  if (isRecord(record) || record instanceof Map || record instanceof Set) return JSON.stringify(record, plainValue);
  throw invalidRecord('A line of text', 'records that have a text', record);
}

function plainValue(_: string, value: unknown): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  return value instanceof Map || value instanceof Set ? [...value] : value;
}
