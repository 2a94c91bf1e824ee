// Steps hand each other arrays of records. A flow stays synchronous until a step in it has to wait for something.
import { invalidRecord } from './checks.js';

/** Enough that a chunk's own cost vanishes, and few enough that its records die young. */
export const CHUNK_RECORDS = 1024;

/** A reader may keep or change a chunk. Any may be empty. */
export type SyncChunks<T = unknown> = Iterable<T[]>;
export type Chunks<T = unknown> = SyncChunks<T> | AsyncIterable<T[]>;

export const isSync = <T>(chunks: Chunks<T>): chunks is SyncChunks<T> => Symbol.iterator in chunks;

/** What `step` makes of each chunk, and then what `finish` gives. */
export function transform<T, U>(
  input: Chunks<T>,
  step: (chunk: T[]) => SyncChunks<U>,
  finish: () => SyncChunks<U> = () => [],
): Chunks<U> {
  function* now(chunks: SyncChunks<T>): Generator<U[]> {
    for (const chunk of chunks) yield* step(chunk);
    yield* finish();
  }
  async function* later(): AsyncGenerator<U[]> {
    for await (const chunk of input) yield* step(chunk);
    yield* finish();
  }
  return isSync(input) ? now(input) : later();
}

export function mapChunks<T, U>(input: Chunks<T>, change: (chunk: T[]) => U[]): Chunks<U> {
  return transform(input, (chunk) => [change(chunk)]);
}

/** Gives nothing until `take` has seen every chunk. */
export function afterAll<T, U>(input: Chunks<T>, take: (chunk: T[]) => void, give: () => SyncChunks<U>): Chunks<U> {
  return transform(input, (chunk) => (take(chunk), []), give);
}

/** Goes on with a value that may have to be waited for. */
export function whenReady<T, U>(value: T | Promise<T>, next: (value: T) => Chunks<U>): Chunks<U> {
  async function* later(): AsyncGenerator<U[]> {
    yield* next(await value);
  }
  return value instanceof Promise ? later() : next(value);
}

/** Reads the flow to its end, and then gives the result. */
export function consume<T, R>(input: Chunks<T>, take: (chunk: T[]) => void, result: () => R): R | Promise<R> {
  async function later(): Promise<R> {
    for await (const chunk of input) take(chunk);
    return result();
  }
  if (!isSync(input)) return later();
  for (const chunk of input) take(chunk);
  return result();
}

/** Like `map`, where a result may have to be waited for. Each is begun when the one before it has ended. */
export function inTurn<T, R>(
  items: readonly T[],
  work: (item: T) => R | Promise<R>,
  done: R[] = [],
): R[] | Promise<R[]> {
  while (done.length < items.length) {
    const result = work(items[done.length]);
    if (result instanceof Promise) return result.then((value) => inTurn(items, work, [...done, value]));
    done.push(result);
  }
  return done;
}

export function* slices<T>(records: T[], length: number): Generator<T[]> {
  if (records.length <= length) yield records;
  else for (let start = 0; start < records.length; start += length) yield records.slice(start, start + length);
}

/** What a user's function over a partition gave. */
export function chunksOf(records: unknown, length: number, operation: string): Chunks {
  if (records instanceof Promise) return whenReady(records, (settled) => chunksOf(settled, length, operation));
  // A copy, because the function may give the same array again.
  if (Array.isArray(records)) return slices(records.length <= length ? [...records] : records, length);
  if (Object(records)[Symbol.iterator]) return gather(records as Iterable<unknown>, length);
  if (Object(records)[Symbol.asyncIterator]) return gatherAsync(records as AsyncIterable<unknown>, length);
  throw invalidRecord(operation, 'an array or another iterable from its function', records);
}

function* gather<T>(records: Iterable<T>, length: number): Generator<T[]> {
  let chunk: T[] = [];
  for (const record of records) {
    if (chunk.push(record) < length) continue;
    yield chunk;
    chunk = [];
  }
  if (chunk.length > 0) yield chunk;
}

async function* gatherAsync<T>(records: AsyncIterable<T>, length: number): AsyncGenerator<T[]> {
  let chunk: T[] = [];
  for await (const record of records) {
    if (chunk.push(record) < length) continue;
    yield chunk;
    chunk = [];
  }
  if (chunk.length > 0) yield chunk;
}

/** Not a generator, because V8 can inline this `next` into the user's loop. */
class RecordIterator<T> implements IterableIterator<T> {
  #chunks: Iterator<T[]> | undefined;
  #chunk: T[] = [];
  #at = 0;

  constructor(chunks: SyncChunks<T>) {
    this.#chunks = chunks[Symbol.iterator]();
  }

  [Symbol.iterator](): this {
    return this;
  }

  next(): IteratorResult<T> {
    const done = this.#at >= this.#chunk.length && !this.#refill();
    return { done, value: done ? undefined : this.#chunk[this.#at++] } as IteratorResult<T>;
  }

  return(): IteratorResult<T> {
    this.#chunks?.return?.();
    [this.#chunks, this.#chunk] = [undefined, []];
    return { done: true, value: undefined };
  }

  #refill(): boolean {
    for (let next; (next = this.#chunks?.next()) && !next.done;) {
      [this.#chunk, this.#at] = [next.value, 0];
      if (next.value.length > 0) return true;
    }
    this.#chunks = undefined;
    return false;
  }
}

// Where Node has iterator helpers, such as `map` and `take`, they come from here.
Object.setPrototypeOf(RecordIterator.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())));

export const recordsOf = <T>(chunks: SyncChunks<T>): IterableIterator<T> => new RecordIterator(chunks);
