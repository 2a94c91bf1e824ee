import * as format from './format.js';
import { RANDOM_GAPS } from './randomization.js';

const PIECE_BYTES = 2 ** 18;

class BitReader {
  #chunk: Uint8Array = new Uint8Array(0);
  #next = 0;
  #bits = 0;
  #count = 0;

  constructor(private readonly chunks: Iterator<Uint8Array>) {}

  /** At most 24, without moving on. */
  peek(count: number): number {
    while (this.#count < count) {
      if (this.#next === this.#chunk.length && !this.#nextChunk()) throw new Error('unexpected end of file');
      this.#bits = (this.#bits << 8) | this.#chunk[this.#next++];
      this.#count += 8;
    }
    return (this.#bits >>> (this.#count - count)) & ((1 << count) - 1);
  }

  read(count: number): number {
    const value = this.peek(count);
    this.#count -= count;
    return value;
  }

  readWord(): number {
    return (this.read(16) << 16) | this.read(16);
  }

  /** Moves to the next whole byte, and says whether there is one. */
  alignToMore(): boolean {
    this.#count -= this.#count % 8;
    return this.#count > 0 || this.#next < this.#chunk.length || this.#nextChunk();
  }

  #nextChunk(): boolean {
    const { done, value } = this.chunks.next();
    if (!done) [this.#chunk, this.#next] = [value, 0];
    return !done;
  }
}

class HuffmanTable {
  /** By length: the first code that is longer, padded to the most bits; and what turns a code into its rank. */
  readonly #limits = new Int32Array(format.MAX_CODE_BITS + 1);
  readonly #offsets = new Int32Array(format.MAX_CODE_BITS + 1);
  readonly #symbols: Uint16Array;

  constructor(lengths: readonly number[]) {
    this.#symbols = Uint16Array.from(format.inCodeOrder(lengths));
    for (let length = 1, code = 0, rank = 0; length <= format.MAX_CODE_BITS; length++, code *= 2) {
      this.#offsets[length] = rank - code;
      for (; lengths[this.#symbols[rank]] === length; rank++) code++;
      check(code <= 2 ** length);
      this.#limits[length] = code << (format.MAX_CODE_BITS - length);
    }
  }

  /** The end mark always follows, so there are bits to look ahead at. */
  read(bits: BitReader): number {
    const ahead = bits.peek(format.MAX_CODE_BITS);
    let length = 1;
    while (ahead >= this.#limits[length]) check(++length <= format.MAX_CODE_BITS);
    return this.#symbols[bits.read(length) + this.#offsets[length]];
  }
}

function check(isSound: boolean): void {
  if (!isSound) throw new Error('a bzip2 block is corrupt');
}

/** The contents of one stream, or of several in a row. Chunks must not be empty. A piece is valid until the next. */
export function* decodeBzip2(chunks: Iterable<Uint8Array>): Generator<Uint8Array> {
  const bits = new BitReader(chunks[Symbol.iterator]());
  const piece = new Uint8Array(PIECE_BYTES);
  while (bits.alignToMore()) {
    const level = bits.read(24) === format.STREAM_MARK ? bits.read(8) - 0x30 : 0;
    if (level < 1 || level > 9) throw new Error('it is not bzip2 data');
    const block = new Int32Array(level * format.BLOCK_UNIT_BYTES);
    for (let streamChecksum = 0; ;) {
      const mark = [bits.read(24), bits.read(24)].join();
      const stated = bits.readWord();
      if (mark === format.END_MARK.join() && stated === streamChecksum) break;
      check(mark === format.BLOCK_MARK.join());
      const isRandomized = bits.read(1) === 1;
      const start = bits.read(24);
      const walk = new BlockWalk(block.subarray(0, readSymbols(bits, block)), start, isRandomized);
      let found = 0;
      while (!walk.isDone) {
        const bytes = walk.fill(piece);
        found = format.checksum(bytes, found);
        if (walk.isDone) check(found === stated);
        yield bytes;
      }
      streamChecksum = format.addToStreamChecksum(streamChecksum, stated);
    }
  }
}

function readUsedBytes(bits: BitReader): Uint8Array {
  const setBits = (): number[] => Array.from({ length: 16 }, (_, bit) => bit).filter(() => bits.read(1));
  return Uint8Array.from(setBits().flatMap((high) => setBits().map((low) => high * 16 + low)));
}

/** The table of each group of symbols. */
function readTables(bits: BitReader, symbols: number): HuffmanTable[] {
  const recent = Array.from({ length: bits.read(3) }, (_, table) => table);
  const selectors = Array.from({ length: bits.read(15) }, () => {
    let rank = 0;
    while (bits.read(1)) rank++;
    check(rank < recent.length);
    recent.unshift(...recent.splice(rank, 1));
    return recent[0];
  });
  const tables = recent.map(() => {
    let length = bits.read(5);
    const lengths = Array.from({ length: symbols }, () => {
      while (bits.read(1)) length += bits.read(1) ? -1 : 1;
      check(length >= 1 && length <= format.MAX_CODE_BITS);
      return length;
    });
    return new HuffmanTable(lengths);
  });
  return selectors.map((table) => tables[table]);
}

/** Undoes all that came after the transform, and gives the number of bytes. */
function readSymbols(bits: BitReader, block: Int32Array): number {
  const recent = readUsedBytes(bits);
  const endSymbol = recent.length + 1;
  let length = 0;
  let weight = 1;
  for (const table of readTables(bits, endSymbol + 1)) {
    for (let i = 0; i < format.GROUP_SYMBOLS; i++) {
      const symbol = table.read(bits);
      if (symbol < format.RUN_SYMBOLS) {
        const end = length + weight * (symbol + 1);
        check(end <= block.length);
        while (length < end) block[length++] = recent[0];
        weight *= 2;
        continue;
      }
      if (symbol === endSymbol) return length;
      check(length < block.length);
      const byte = recent[symbol - 1];
      for (let rank = symbol - 1; rank > 0; rank--) recent[rank] = recent[rank - 1];
      block[length++] = recent[0] = byte;
      weight = 1;
    }
  }
  throw new Error('a bzip2 block does not end');
}

/** Undoes the transform and the first runs. Each entry of the block gets the position of the next above its byte. */
class BlockWalk {
  #at: number;
  #left: number;
  #previous = -1;
  #run = 0;
  /** What `#left` will be at the next byte to flip. */
  #flipAt = 0;
  #flips = 0;

  constructor(
    private readonly block: Int32Array,
    start: number,
    isRandomized: boolean,
  ) {
    check(start < block.length);
    const places = new Int32Array(257);
    for (let i = 0; i < block.length; i++) places[block[i] + 1]++;
    for (let byte = 0; byte < 256; byte++) places[byte + 1] += places[byte];
    for (let i = 0; i < block.length; i++) block[places[block[i] & 0xff]++] |= i << 8;
    this.#at = block[start] >>> 8;
    this.#left = block.length;
    if (isRandomized) this.#flipAt = block.length + 2 - RANDOM_GAPS[0];
  }

  get isDone(): boolean {
    return this.#left === 0;
  }

  fill(piece: Uint8Array): Uint8Array {
    let length = 0;
    for (; this.#left > 0 && length < piece.length - 0xff; this.#left--) {
      const entry = this.block[this.#at];
      let byte = entry & 0xff;
      if (this.#left === this.#flipAt) {
        byte ^= 1;
        this.#flipAt -= RANDOM_GAPS[++this.#flips % RANDOM_GAPS.length];
      }
      this.#at = entry >>> 8;
      if (this.#run === format.RUN_START) {
        piece.fill(this.#previous, length, (length += byte));
        this.#run = 0;
      } else {
        this.#run = byte === this.#previous ? this.#run + 1 : 1;
        piece[length++] = this.#previous = byte;
      }
    }
    return piece.subarray(0, length);
  }
}
