import { isAsyncFunction } from 'node:util/types';
import { invalidArgument, requireInteger } from '../errors/arguments.js';

/** Each partition is a task, and costs the driver some hundred bytes. */
const MAX_PARTITIONS = 1_000_000;

export function requirePartitionCount(count: unknown, least = 1): number {
  return requireInteger(count, 'The number of partitions', least, MAX_PARTITIONS);
}

export function requireFunction<F>(f: F, method: string): F {
  if (typeof f === 'function') return f;
  throw invalidArgument(`The function given to ${method}()`, 'a function', f);
}

/** Nothing would wait for its promises, and `filter` would take each for true. */
export function requirePlainFunction<F>(f: F, method: string): F {
  if (!isAsyncFunction(requireFunction(f, method))) return f;
  throw invalidArgument(`The function given to ${method}()`, 'synchronous (that of mapPartitions() may be async)', f);
}

export function requireNumber(value: unknown, argument: string, least: number, most = Number.MAX_VALUE): number {
  if (typeof value === 'number' && value >= least && value <= most) return value;
  const range = most === Number.MAX_VALUE ? `of at least ${least}` : `from ${least} to ${most}`;
  throw invalidArgument(argument, `a number ${range}`, value);
}

export function requireCount(value: unknown, method: string): number {
  return requireInteger(value, `The number given to ${method}()`, 0, Number.MAX_SAFE_INTEGER);
}

export function seedOf(seed: number | undefined): number {
  if (seed === undefined) return Math.floor(Math.random() * 2 ** 32);
  return requireInteger(seed, 'The seed', Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
}

/** For a method whose options may stand in place of an optional argument. */
export function beforeOptions<Value, Options extends object>(
  value: Value | Options | undefined,
  options: Options | undefined,
): [Value | undefined, Options | undefined] {
  const isOptions = typeof value === 'object' && value !== null && options === undefined;
  return isOptions ? [undefined, value as Options] : [value as Value, options];
}
