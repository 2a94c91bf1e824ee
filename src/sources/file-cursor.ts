import { SparkError, sparkError } from '../errors/spark-error.js';
import type { InputFile } from './files.js';

/** The most that is taken at once. */
export const MAX_PART_BYTES = 2 ** 28;

/** Reads a file in order, through a window. */
export class FileCursor {
  /** Where the header, record or block starts that is being read. */
  landmark = 0;
  protected window = Buffer.alloc(0);
  #windowStart = 0;

  constructor(
    readonly input: InputFile,
    private readonly windowBytes: number,
    public position = 0,
  ) {}

  get isAtEnd(): boolean {
    return this.position >= this.input.size;
  }

  byte(): number {
    const at = this.advance(1);
    return this.window[at];
  }

  /** The next bytes. They stay valid. */
  bytes(length: number): Buffer {
    const at = this.advance(length);
    return this.window.subarray(at, at + length);
  }

  /** Moves to the first place that has the pattern and is before `end`, or else to the end of the file. */
  seek(pattern: Uint8Array, end: number): void {
    const { size } = this.input;
    while (this.position < end && this.position + pattern.length <= size) {
      const start = this.position;
      const found = this.bytes(Math.min(this.windowBytes, size - start)).indexOf(pattern);
      this.position = found < 0 ? this.position - pattern.length + 1 : start + found;
      if (found >= 0) return;
    }
    this.position = size;
  }

  /** Names the file and the place in what a parser threw. */
  blame(error: unknown): SparkError {
    if (error instanceof SparkError) return error;
    const reason = error instanceof Error ? error.message : String(error);
    return sparkError('FAILED_READ_FILE.BAD_RECORD', { path: this.input.path, offset: this.landmark, reason });
  }

  /** Returns where the bytes that it has passed are in the window, which may be a new one. */
  protected advance(length: number): number {
    const { input, position } = this;
    if (length < 0 || length > MAX_PART_BYTES)
      throw new Error(`a length of ${length} bytes is not from 0 to ${MAX_PART_BYTES}`);
    if (position + length > input.size) throw new Error(`it is cut short at byte ${input.size}`);
    if (position < this.#windowStart || position + length > this.#windowStart + this.window.length) {
      this.window = Buffer.allocUnsafe(Math.min(Math.max(length, this.windowBytes), input.size - position));
      input.read(this.window, (this.#windowStart = position));
    }
    this.position += length;
    return position - this.#windowStart;
  }
}
