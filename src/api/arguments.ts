// The checks of arguments that only the Dataset API needs, beside those that it shares with RDDs.
import { invalidArgument, isRecord, requireString } from '../errors/arguments.js';

export * from '../errors/arguments.js';

/** A number or a bigint that is exactly a 64-bit integer, as a bigint. */
export function exactLong(value: unknown): bigint | undefined {
  if (Number.isSafeInteger(value)) return BigInt(value as number);
  return typeof value === 'bigint' && BigInt.asIntN(64, value) === value ? value : undefined;
}

export const LONG_EXPECTED = 'a whole number below 2^53, or a bigint of 64 bits';

export function requireLong(value: unknown, argument: string): bigint {
  const long = exactLong(value);
  if (long === undefined) throw invalidArgument(argument, LONG_EXPECTED, value);
  return long;
}

/** The value of a setting or of a reader's option. */
export type OptionValue = string | number | boolean | bigint;

export function requireOptionText(value: unknown, key: string): string {
  if (['string', 'number', 'boolean', 'bigint'].includes(typeof value)) return String(value);
  throw invalidArgument(`The value of "${key}"`, 'a string, a number or a boolean', value);
}

/** What Spark takes as a map from names. */
export type Named<V> = Readonly<Record<string, V>> | ReadonlyMap<string, V>;

export function requireEntries<V>(named: Named<V>, argument: string): [string, V][] {
  if (named instanceof Map) return [...named].map(([key, value]) => [requireString(key, 'A name'), value]);
  if (isRecord(named)) return Object.entries(named as Record<string, V>);
  throw invalidArgument(argument, 'an object or a Map', named);
}

/** What Spark takes as varargs may come as one array too. */
export type Several<T> = readonly (T | readonly T[])[];

export function spread<T>(items: Several<T>): T[] {
  return items.flat() as T[];
}

export function requireNames(names: Several<string>): string[] {
  return spread(names).map((name) => requireString(name, 'The name of a column'));
}
