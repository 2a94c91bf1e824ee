// JavaScript callers have no compiler, so the API checks what it is given.
import { inspect } from 'node:util';
import { type SparkError, sparkError } from '../errors/spark-error.js';

/** Any value, on one short line. */
export function describeValue(value: unknown): string {
  if (value instanceof Promise) return 'a promise that was not awaited';
  return inspect(value, { depth: 0, maxArrayLength: 5, maxStringLength: 60, breakLength: Infinity, compact: true });
}

/** `argument` starts the sentence: "The name given to as()". */
export function invalidArgument(argument: string, expected: string, actual: unknown): SparkError {
  return sparkError('INVALID_ARGUMENT', { argument, expected, actual: describeValue(actual) });
}

export function requireString(value: unknown, argument: string): string {
  if (typeof value === 'string') return value;
  throw invalidArgument(argument, 'a string', value);
}

export function requireBoolean(value: unknown, argument: string): boolean {
  if (typeof value === 'boolean') return value;
  throw invalidArgument(argument, 'true or false', value);
}

export function requireInteger(value: unknown, argument: string, least = -(2 ** 31), most = 2 ** 31 - 1): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most) return value + 0;
  throw invalidArgument(argument, `a whole number from ${least} to ${most}`, value);
}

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

/** An object that stands for its properties: not an array, a date, a map or another built-in. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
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

/** What every action takes as its last argument. */
export interface ActionOptions {
  /** Cancels the action, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

export function signalOf(options: ActionOptions | undefined): AbortSignal | undefined {
  if (options === undefined) return undefined;
  if (isRecord(options as unknown) && Object.keys(options).every((key) => key === 'signal')) {
    if (options.signal === undefined || options.signal instanceof AbortSignal) return options.signal;
  }
  throw invalidArgument('The options of an action', '{ signal } with an AbortSignal', options);
}
