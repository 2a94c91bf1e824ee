// The steps that need no shuffle and no table.
import { sparkError } from '../../errors/spark-error.js';
import type { UserFunction } from '../recipe.js';
import { Random } from '../random.js';
import { invalidRecord, pairOf } from './checks.js';
import { type Chunks, mapChunks, recordsOf, type SyncChunks, transform } from './chunks.js';
import type { RunningTask } from './running-task.js';

/** The numbers of a partition of `range`, or those that `zipWithIndex` gives it. */
export interface Progression {
  readonly start: number;
  readonly step: number;
  readonly length: number;
}

export function* range({ start, step, length }: Progression, task: RunningTask): SyncChunks {
  for (let done = 0; done < length;) {
    task.workspace.checkCancelled();
    const chunk = new Array<number>(Math.min(task.chunkRecords, length - done));
    for (let i = 0; i < chunk.length; i++) chunk[i] = start + step * done++;
    yield chunk;
  }
}

export function map(input: Chunks, f: UserFunction): Chunks {
  return mapChunks(input, (chunk) => {
    const results = new Array<unknown>(chunk.length);
    for (let i = 0; i < chunk.length; i++) results[i] = f(chunk[i]);
    return results;
  });
}

export function filter(input: Chunks, f: UserFunction): Chunks {
  return mapChunks(input, (chunk) => {
    const kept = [];
    for (let i = 0; i < chunk.length; i++) if (f(chunk[i])) kept.push(chunk[i]);
    return kept;
  });
}

/** One record may give more than fit in memory, so the results go on in chunks of the usual size. */
export function flatMap(input: Chunks, f: UserFunction, task: RunningTask): Chunks {
  const { chunkRecords, workspace } = task;
  return transform(input, function* (chunk) {
    let results: unknown[] = [];
    for (let i = 0; i < chunk.length; i++) {
      const items = iterableOf(f(chunk[i]));
      if (Array.isArray(items) && items.length <= chunkRecords) {
        for (let item = 0; item < items.length; item++) results.push(items[item]);
      } else {
        for (const item of items) {
          if (results.push(item) < chunkRecords) continue;
          workspace.checkCancelled();
          yield results;
          results = [];
        }
      }
      if (results.length < chunkRecords) continue;
      yield results;
      results = [];
    }
    yield results;
  });
}

export function flatMapValues(input: Chunks, f: UserFunction, task: RunningTask): Chunks {
  function* lazily(key: unknown, values: Iterable<unknown>): Generator<unknown> {
    for (const value of values) yield [key, value];
  }
  function pairsOf(record: unknown): Iterable<unknown> {
    const [key, value] = pairOf(record);
    const values = iterableOf(f(value));
    return Array.isArray(values) ? Array.from(values, (item) => [key, item]) : lazily(key, values);
  }
  return flatMap(input, pairsOf, task);
}

function iterableOf(items: unknown): Iterable<unknown> {
  if (Array.isArray(items) || Object(items)[Symbol.iterator]) return items as Iterable<unknown>;
  throw invalidRecord('flatMap()', 'an array or another iterable from its function', items);
}

export function numbered(input: Chunks, { start, step }: Omit<Progression, 'length'>): Chunks {
  let seen = 0;
  return map(input, (record) => [record, start + step * seen++]);
}

/** Gives the records to the partitions in turn. Each input starts elsewhere, so that small ones spread too. */
export function deal(input: Chunks, index: number): Chunks {
  let next = new Random(0, index).below(2 ** 20);
  return map(input, (record) => [next++ & 0x3fffffff, record]);
}

/** Each is opened only when the one before it has ended. */
export async function* concatenate(inputs: readonly (() => Chunks)[]): AsyncGenerator<unknown[]> {
  for (const open of inputs) yield* open();
}

export function cartesian(left: Chunks, right: SyncChunks, task: RunningTask): Chunks {
  function* pairsOf(record: unknown): Generator<unknown> {
    for (const chunk of right) for (const other of chunk) yield [record, other];
  }
  return flatMap(left, pairsOf, task);
}

export function zip(left: Chunks, right: SyncChunks): Chunks {
  const others = recordsOf(right);
  function next(isDue: boolean): unknown {
    const { value, done } = others.next();
    if (done !== isDue) return value;
    const remedy = 'Make one from the other with map(), or join them after zipWithIndex().';
    throw sparkError('CANNOT_ZIP', { what: 'records in a partition', remedy });
  }
  return transform(
    left,
    (chunk) => [chunk.map((record) => [record, next(true)])],
    () => (next(false), []),
  );
}
