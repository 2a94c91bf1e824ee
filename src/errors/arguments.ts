// JavaScript callers have no compiler, so the API checks what it is given.
import { inspect } from 'node:util';
import { type SparkError, sparkError } from './spark-error.js';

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

/** An object that stands for its properties: not an array, a date, a map or another built-in. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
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
