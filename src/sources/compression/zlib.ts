// Node's zlib streams only asynchronously, and pipelines are synchronous. So this drives a stream's handle as Node's own
// `gunzipSync` does, but keeps it open between chunks.
import type { Transform } from 'node:stream';
import { constants, createDeflate, createGunzip, createGzip, createInflate } from 'node:zlib';
import type { Compression } from './compressions.js';
import { chunksOf } from './decoded-input.js';

const PIECE_BYTES = 256 * 1024;
const NOTHING = new Uint8Array(0);

type Stretch = [bytes: Uint8Array, start: number, length: number];

interface Internals {
  readonly _handle: { writeSync(flush: number, ...inputAndOutput: [...Stretch, ...Stretch]): void };
  /** After a call: the room left in the output, and the bytes left of the input. */
  readonly _writeState: Uint32Array;
}

class Engine {
  readonly #stream: Transform & Internals;
  readonly #piece = Buffer.allocUnsafe(PIECE_BYTES);
  /** How much of the last input lay beyond the end of the stream. */
  unused = 0;

  constructor(create: () => Transform) {
    this.#stream = create().on('error', () => undefined) as Transform & Internals;
  }

  *process(input: Uint8Array, flush: number): Generator<Uint8Array> {
    const stream = this.#stream;
    this.unused = input.length;
    for (let room = 0; room === 0;) {
      stream._handle.writeSync(flush, input, input.length - this.unused, this.unused, this.#piece, 0, PIECE_BYTES);
      if (stream.errored) throw stream.errored;
      [room, this.unused] = stream._writeState;
      if (room < PIECE_BYTES) yield this.#piece.subarray(0, PIECE_BYTES - room);
    }
  }

  close(): void {
    this.#stream.destroy();
  }
}

function zlibCompression(createDecoder: () => Transform, createEncoder: () => Transform): Compression {
  return {
    *decompress(input) {
      let engine = new Engine(createDecoder);
      try {
        for (const chunk of chunksOf(input)) {
          yield* engine.process(chunk, constants.Z_NO_FLUSH);
          // Files that were joined hold one stream after another. Zeros at the end are padding.
          for (let rest; (rest = chunk.subarray(chunk.length - engine.unused)).some(Boolean);) {
            engine.close();
            engine = new Engine(createDecoder);
            yield* engine.process(rest, constants.Z_NO_FLUSH);
          }
        }
        yield* engine.process(NOTHING, constants.Z_FINISH);
      } finally {
        engine.close();
      }
    },
    compress(output) {
      const engine = new Engine(createEncoder);
      return {
        write(bytes) {
          for (const piece of engine.process(bytes, constants.Z_NO_FLUSH)) output.write(piece);
        },
        finish() {
          for (const piece of engine.process(NOTHING, constants.Z_FINISH)) output.write(piece);
          engine.close();
        },
      };
    },
  };
}

export const gzip = zlibCompression(createGunzip, createGzip);
export const deflate = zlibCompression(createInflate, createDeflate);
