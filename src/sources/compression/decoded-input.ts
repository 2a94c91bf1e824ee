import { type InputFile, readFailure } from '../files.js';

/** The stored bytes are read in steps of this size. */
const CHUNK_BYTES = 256 * 1024;

/** A file from its start. A chunk is valid until the next is asked for. */
export function* chunksOf(input: InputFile): Generator<Buffer> {
  const chunk = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, input.size));
  for (let position = 0; position < input.size; position += chunk.length) {
    yield chunk.subarray(0, input.read(chunk, position));
  }
}

/**
 * Makes a stream that is decoded from `stored` look like a file. Reading on from anywhere in the last read is cheap;
 * going further back calls `decode` to start again. A piece need only be valid until the next is asked for.
 */
export function decodedInput(stored: InputFile, decode: () => Iterable<Uint8Array>): InputFile {
  return new DecodedInput(stored, decode);
}

class DecodedInput implements InputFile {
  readonly path: string;
  size = Infinity;
  #pieces: Iterator<Uint8Array> | undefined;
  /** Has the contents from `#start` up to `#end`. */
  #held = Buffer.alloc(0);
  #start = 0;
  #end = 0;

  constructor(
    private readonly stored: InputFile,
    private readonly decode: () => Iterable<Uint8Array>,
  ) {
    this.path = stored.path;
  }

  read(target: Uint8Array, position: number): number {
    if (!this.#pieces || position < this.#start) this.#restart();
    // One byte more, so that the size is known as soon as the last byte has been read.
    while (this.#end <= position + target.length && this.#end < this.size) this.#decodeMore(position);
    const from = position - this.#start;
    const bytes = Math.max(0, Math.min(target.length, this.#end - position));
    // `fill` is the fast way into shared memory.
    if (bytes > 0) Buffer.from(target.buffer, target.byteOffset, bytes).fill(this.#held.subarray(from, from + bytes));
    return bytes;
  }

  close(): void {
    this.#pieces?.return?.();
    this.stored.close();
  }

  #restart(): void {
    this.#pieces?.return?.();
    this.#pieces = this.decode()[Symbol.iterator]();
    this.#start = this.#end = 0;
  }

  #decodeMore(keepFrom: number): void {
    const piece = this.#nextPiece();
    if (!piece) {
      this.size = this.#end;
      return;
    }
    if (this.#end - this.#start + piece.length > this.#held.length) {
      const start = Math.min(keepFrom, this.#end);
      const kept = this.#held.subarray(start - this.#start, this.#end - this.#start);
      const needed = 2 * (kept.length + piece.length);
      if (needed > this.#held.length) this.#held = Buffer.allocUnsafe(needed);
      this.#held.set(kept);
      this.#start = start;
    }
    this.#held.set(piece, this.#end - this.#start);
    this.#end += piece.length;
  }

  #nextPiece(): Uint8Array | undefined {
    try {
      const next = this.#pieces!.next();
      return next.done ? undefined : next.value;
    } catch (error) {
      this.#pieces = undefined;
      if (error instanceof Error && error.name !== 'SparkError') {
        throw readFailure(
          this.path,
          `it cannot be decoded beyond byte ${this.#end} of its contents (${error.message})`,
        );
      }
      throw error;
    }
  }
}
