import * as xz from './container.js';
import { LzmaModel, MAX_MATCH, USUAL_PROPERTIES } from './lzma.js';
import { RangeEncoder } from './range-coders.js';

const DICTIONARY_BITS = 20;
const HASH_BITS = 16;
const HASHED_BYTES = 4;
/** What a chunk may hold, less room for one more packet. */
const FULL_PACKED = 2 ** 16 - 64;
const FULL_UNPACKED = 2 ** 21 - MAX_MATCH;

/** One stream of one block. The level, from 1 to 9, says how many earlier places are tried for a match. */
export function encodeXz(text: Buffer, level: number): Buffer {
  const sum = xz.CHECKS[xz.CRC32_CHECK]!;
  const padded = (bytes: Buffer): Buffer => Buffer.concat([bytes, Buffer.alloc(xz.paddingOf(bytes.length))]);
  const summed = (bytes: Buffer): Buffer => Buffer.concat([bytes, sum(bytes)]);
  const flags = Buffer.of(0, xz.CRC32_CHECK);
  const header = summed(padded(Buffer.of(2, 0, xz.LZMA2_FILTER, 1, 2 * (DICTIONARY_BITS - 12))));
  const block = Buffer.concat([header, ...encodeChunks(text, level), Buffer.of(xz.END_CHUNK)]);
  const index = summed(padded(Buffer.of(0, 1, ...varint(block.length + 4), ...varint(text.length))));
  const footer = Buffer.concat([xz.littleEndian(index.length / 4 - 1), flags]);
  return Buffer.concat([
    xz.MAGIC,
    summed(flags),
    padded(block),
    sum(text),
    index,
    sum(footer),
    footer,
    Buffer.from('YZ'),
  ]);
}

function varint(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...varint(value >>> 7)];
}

function* encodeChunks(text: Buffer, level: number): Generator<Buffer> {
  const model = new LzmaModel(USUAL_PROPERTIES);
  const finder = new MatchFinder(text, 2 ** (level - 1));
  for (let at = 0; at < text.length;) {
    const start = at;
    const coder = (model.coder = new RangeEncoder());
    while (at < text.length && coder.bytes.length < FULL_PACKED && at - start < FULL_UNPACKED) {
      const length = finder.find(at, model.recent);
      if (model.isMatch(at, length > 1)) model.match(at, length, finder.distance);
      else model.literal(text, at);
      at += length;
    }
    const packed = coder.finish();
    const [size, packedSize] = [at - start - 1, packed.length - 1];
    const kind = start === 0 ? xz.RESETS_DICTIONARY : xz.LZMA_CHUNK;
    yield Buffer.of(kind | (size >> 16), size >> 8, size, packedSize >> 8, packedSize);
    if (start === 0) yield Buffer.of(USUAL_PROPERTIES);
    yield packed;
  }
}

/** Chains the places that start with the same bytes, and takes the longest match that it finds. */
class MatchFinder {
  /** Of the last match, less 1. */
  distance = 0;
  readonly #latest = new Int32Array(2 ** HASH_BITS).fill(-1);
  readonly #earlier: Int32Array;
  #entered = 0;

  constructor(
    private readonly text: Buffer,
    private readonly tries: number,
  ) {
    this.#earlier = new Int32Array(Math.min(text.length, 2 ** DICTIONARY_BITS));
  }

  /** The length, or 1 for a literal. A recent distance costs little, so another must be longer by 2. */
  find(at: number, recent: readonly number[]): number {
    const { text } = this;
    const earlier = this.#earlier;
    for (; this.#entered <= Math.min(at, text.length - HASHED_BYTES); this.#entered++) {
      const hash = Math.imul(text.readInt32LE(this.#entered), 0x9e3779b1) >>> (32 - HASH_BITS);
      earlier[this.#entered % earlier.length] = this.#latest[hash];
      this.#latest[hash] = this.#entered;
    }
    let best = 1;
    for (const distance of recent) best = this.#better(at, distance, best, best);
    let toBeat = Math.max(HASHED_BYTES - 1, best + 1);
    let place = this.#entered > at ? earlier[at % earlier.length] : -1;
    for (let left = this.tries; left > 0 && place >= 0 && at - place < earlier.length; left--) {
      best = this.#better(at, at - place - 1, toBeat, best);
      toBeat = Math.max(toBeat, best);
      place = earlier[place % earlier.length];
    }
    return best;
  }

  #better(at: number, distance: number, toBeat: number, otherwise: number): number {
    const { text } = this;
    const [from, most] = [at - distance - 1, Math.min(MAX_MATCH, text.length - at)];
    if (from < 0 || toBeat >= most || text[from + toBeat] !== text[at + toBeat]) return otherwise;
    let length = 0;
    while (length < most && text[from + length] === text[at + length]) length++;
    if (length <= toBeat) return otherwise;
    this.distance = distance;
    return length;
  }
}
