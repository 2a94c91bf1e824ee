import type { Arena } from '../../memory/arena.js';
import type { Address, Heap } from '../../memory/heap.js';
import { CORRUPT_RUN, CURSOR_BYTES, CURSOR_END, CURSOR_NEXT, RUN_OVERRUN } from './runs-layout.js';
import type { Stream } from './stream.js';

/** A way of storing values: the bytes of one once it is decoded, and the kernel that does it. */
export interface Runs {
  readonly width: number;
  decode(kernels: Heap['kernels'], cursor: Address, target: Address, wanted: number): number;
}

export const FLAG_RUNS: Runs = { width: 1, decode: (kernels, ...args) => kernels.decodeByteRuns(...args, true) };
export const BYTE_RUNS: Runs = { width: 1, decode: (kernels, ...args) => kernels.decodeByteRuns(...args, false) };
export const WIDE_VARINTS: Runs = { width: 16, decode: (kernels, ...args) => kernels.decodeWideVarints(...args) };

export function integerRuns(version: 1 | 2, signed: boolean): Runs {
  const kernel = version === 1 ? 'decodeIntegerRuns1' : 'decodeIntegerRuns2';
  return { width: 8, decode: (kernels, ...args) => kernels[kernel](...args, signed) };
}

/** Up to this many values, room is made at once. Beyond, it grows as they come, since a count may be corrupt. */
const TRUSTED_COUNT = 2 ** 14;
/** No run is longer, so with this much in the window a kernel that gives nothing has met a varint without an end. */
const MAX_RUN_BYTES = 2 ** 13;

/** Decodes a stream a batch at a time. Kernels decode whole runs, and what is left over waits here for the next batch. */
export class RunDecoder {
  readonly #cursor: Address;
  #values: Address;
  #capacity = 0;
  #decoded = 0;
  #given = 0;

  constructor(
    readonly stream: Stream,
    private readonly runs: Runs,
    private readonly arena: Arena,
  ) {
    this.#values = this.#cursor = arena.allocate(CURSOR_BYTES);
  }

  /** The next values, which stay where they are until the next call. */
  read(count: number): Address {
    const { width } = this.runs;
    const spare = this.#decoded - this.#given;
    if (spare < count) {
      this.arena.heap.kernels.copyBytes(this.#values, this.#values + this.#given * width, spare * width);
      [this.#decoded, this.#given] = [spare, 0];
      while (this.#decoded < count) this.#decodeTowards(count);
    }
    this.#given += count;
    return this.#values + (this.#given - count) * width;
  }

  #decodeTowards(count: number): void {
    const { stream, runs, arena } = this;
    const { kernels, u32 } = arena.heap;
    if (this.#capacity < Math.min(count, Math.max(TRUSTED_COUNT, this.#decoded + 1))) this.#grow(count);
    u32[(this.#cursor + CURSOR_NEXT) >>> 2] = stream.next;
    u32[(this.#cursor + CURSOR_END) >>> 2] = stream.end;
    const wanted = Math.min(count, this.#capacity) - this.#decoded;
    const added = runs.decode(kernels, this.#cursor, this.#values + this.#decoded * runs.width, wanted);
    stream.next = u32[(this.#cursor + CURSOR_NEXT) >>> 2];
    if (added === CORRUPT_RUN || (added < wanted && stream.end - stream.next > MAX_RUN_BYTES)) {
      throw stream.fault('has a corrupt run of values');
    }
    this.#decoded += added;
    if (added < wanted) stream.extend();
  }

  #grow(count: number): void {
    const { width } = this.runs;
    const old = this.#capacity === 0 ? undefined : this.#values;
    this.#capacity = Math.max(Math.min(count, TRUSTED_COUNT), 2 * this.#capacity);
    const bytes = (this.#capacity + RUN_OVERRUN) * width;
    this.#values = old ? this.arena.reallocate(old, this.#decoded * width, bytes) : this.arena.allocate(bytes);
  }
}
