import type { Arena } from '../../memory/arena.js';
import { type Encoding, ENCODINGS, type StreamKind, STREAMS } from './format.js';
import { Message } from './protobuf.js';
import { integerRuns, RunDecoder, type Runs } from './run-decoder.js';
import type { Conventions, StripeLocation } from './split.js';
import { Stream, type StreamSource } from './stream.js';

const keyOf = (column: number, kind: number): number => column * STREAMS.length + kind;

/** An open stripe: where its footer says that each column's streams are, and how they are encoded. */
export class Stripe {
  /** The zone whose clocks the timestamps were taken from. Old files do not say. */
  readonly writerZone: string | undefined;
  readonly arena: Arena;
  readonly #streams = new Map<number, readonly [position: number, bytes: number]>();
  readonly #encodings: readonly Buffer[];

  constructor(
    private readonly source: StreamSource,
    private readonly location: StripeLocation,
    readonly conventions: Conventions,
  ) {
    this.arena = source.arena;
    const footer = new Message(
      new Stream(this.source, location.footerOffset, location.footerBytes).takeAll(),
      location.footerOffset,
    );
    let position = location.offset;
    for (const stream of footer.messages(1)) {
      const [kind, column, bytes] = [1, 2, 3].map((field) => stream.number(field) ?? 0);
      if (kind < STREAMS.length) this.#streams.set(keyOf(column, kind), [position, bytes]);
      position += bytes;
    }
    if (position > location.footerOffset) throw new Error('the streams are longer than the stripe');
    this.#encodings = footer.allBytes(2);
    this.writerZone = footer.text(3) || undefined;
  }

  has(column: number, kind: StreamKind): boolean {
    return Boolean(this.#streams.get(keyOf(column, STREAMS.indexOf(kind)))?.[1]);
  }

  /** Writers leave empty streams out. */
  stream(column: number, kind: StreamKind): Stream {
    const [position, bytes] = this.#streams.get(keyOf(column, STREAMS.indexOf(kind))) ?? [this.location.offset, 0];
    return new Stream(this.source, position, bytes);
  }

  runs(column: number, kind: StreamKind, runs: Runs): RunDecoder {
    return new RunDecoder(this.stream(column, kind), runs, this.arena);
  }

  integers(column: number, kind: StreamKind, signed: boolean): RunDecoder {
    return this.runs(column, kind, integerRuns(this.encodingOf(column).encoding.endsWith('V2') ? 2 : 1, signed));
  }

  encodingOf(column: number): { encoding: Encoding; dictionarySize: number } {
    if (column >= this.#encodings.length) throw new Error('the footer has too few encodings');
    const message = new Message(this.#encodings[column]);
    const encoding = ENCODINGS.at(message.number(1) ?? 0);
    if (!encoding) throw new Error(`the encoding is unknown (${message.number(1)})`);
    return { encoding, dictionarySize: message.number(2) ?? 0 };
  }
}
