import type { Output } from '../../files.js';
import { inBlocks } from '../blocks.js';
import type { Compressor } from '../compressions.js';
import * as format from './format.js';
import { sortRotations } from './sort-rotations.js';

/** Small blocks are sorted within the cache, several times as fast, and come out a few percent larger. */
const LEVEL = 3;
/** Four bytes become five at worst, and some decoders want a little room to spare. */
const INPUT_BYTES = (LEVEL * format.BLOCK_UNIT_BYTES * 4) / 5 - 100;
const WRITTEN_CODE_BITS = 17;
const MAX_RUN = 255;
/** The format asks for two at least. Both are the same here. */
const TABLES = 2;

class BitWriter {
  readonly #bytes = new Uint8Array(2 ** 16);
  #length = 0;
  #bits = 0;
  #count = 0;

  constructor(private readonly output: Output) {}

  /** At most 24. */
  write(count: number, value: number): void {
    this.#bits = (this.#bits << count) | value;
    for (this.#count += count; this.#count >= 8; this.#count -= 8) {
      if (this.#length === this.#bytes.length) this.flush();
      this.#bytes[this.#length++] = this.#bits >>> (this.#count - 8);
    }
  }

  writeMark(mark: readonly number[], checksum: number): void {
    for (const half of mark) this.write(24, half);
    this.write(16, checksum >>> 16);
    this.write(16, checksum & 0xffff);
  }

  /** Bits that fill no byte stay behind. */
  flush(): void {
    this.output.write(this.#bytes.subarray(0, this.#length));
    this.#length = 0;
  }
}

export function encodeBzip2(output: Output): Compressor {
  const bits = new BitWriter(output);
  bits.write(24, format.STREAM_MARK);
  bits.write(8, 0x30 + LEVEL);
  let streamChecksum = 0;
  const blocks = inBlocks(INPUT_BYTES, (block) => {
    if (block.length === 0) return;
    const checksum = format.checksum(block);
    streamChecksum = format.addToStreamChecksum(streamChecksum, checksum);
    bits.writeMark(format.BLOCK_MARK, checksum);
    writeBlock(shortenRuns(block), bits);
  });
  return {
    write: blocks.write,
    finish() {
      blocks.finish();
      bits.writeMark(format.END_MARK, streamChecksum);
      bits.write(7, 0);
      bits.flush();
    },
  };
}

function shortenRuns(block: Uint8Array): Uint8Array {
  const text = new Uint8Array(Math.ceil((block.length * 5) / 4));
  let length = 0;
  for (let at = 0, run; at < block.length; at += run) {
    for (run = 0; run < MAX_RUN && block[at + run] === block[at]; run++) {
      if (run < format.RUN_START) text[length++] = block[at];
    }
    if (run >= format.RUN_START) text[length++] = run - format.RUN_START;
  }
  return text.subarray(0, length);
}

function writeBlock(text: Uint8Array, bits: BitWriter): void {
  const order = sortRotations(text);
  bits.write(1, 0);
  bits.write(24, order.indexOf(0));

  const isUsed = new Uint8Array(256);
  for (let i = 0; i < text.length; i++) isUsed[text[i]] = 1;
  const sixteens = Array.from({ length: 16 }, (_, high) => isUsed.subarray(high * 16, high * 16 + 16));
  for (const flags of sixteens) bits.write(1, Number(flags.includes(1)));
  for (const flags of sixteens) if (flags.includes(1)) for (const flag of flags) bits.write(1, flag);

  const used = Uint8Array.from(isUsed.keys()).filter((byte) => isUsed[byte]);
  writeSymbols(moveToFront(text, order, used), used.length + 2, bits);
}

function moveToFront(text: Uint8Array, order: Int32Array, recent: Uint8Array): Uint16Array {
  const symbols = new Uint16Array(text.length + 1);
  let length = 0;
  let zeros = 0;
  function endRun(): void {
    for (; zeros > 0; zeros >>= 1) symbols[length++] = --zeros & 1;
  }
  for (let i = 0; i < order.length; i++) {
    const byte = text[(order[i] || text.length) - 1];
    if (byte === recent[0]) {
      zeros++;
      continue;
    }
    endRun();
    let rank = 0;
    for (let moving = recent[0]; moving !== byte;) {
      const next = recent[++rank];
      recent[rank] = moving;
      moving = next;
    }
    recent[0] = byte;
    symbols[length++] = rank + 1;
  }
  endRun();
  symbols[length++] = recent.length + 1;
  return symbols.subarray(0, length);
}

function writeSymbols(symbols: Uint16Array, alphabet: number, bits: BitWriter): void {
  const counts = new Array<number>(alphabet).fill(1);
  for (let i = 0; i < symbols.length; i++) counts[symbols[i]]++;
  const lengths = codeLengths(counts);
  const groups = Math.ceil(symbols.length / format.GROUP_SYMBOLS);
  bits.write(3, TABLES);
  bits.write(15, groups);
  for (let group = 0; group < groups; group++) bits.write(1, 0);
  for (let table = 0; table < TABLES; table++) {
    let current = lengths[0];
    bits.write(5, current);
    for (const length of lengths) {
      for (; current !== length; current += Math.sign(length - current)) bits.write(2, current < length ? 0b10 : 0b11);
      bits.write(1, 0);
    }
  }
  const codes = new Int32Array(alphabet);
  let padded = 0;
  for (const symbol of format.inCodeOrder(lengths)) {
    codes[symbol] = padded >> (WRITTEN_CODE_BITS - lengths[symbol]);
    padded += 1 << (WRITTEN_CODE_BITS - lengths[symbol]);
  }
  for (let i = 0; i < symbols.length; i++) bits.write(lengths[symbols[i]], codes[symbols[i]]);
}

/** Huffman's lengths. If one is too long, the counts are evened out and it is tried again. */
function codeLengths(counts: readonly number[]): number[] {
  const lengths = counts.map(() => 0);
  const trees = counts.map((count, symbol) => ({ count, symbols: [symbol] }));
  while (trees.length > 1) {
    const [left, right] = trees.sort((one, other) => other.count - one.count).splice(-2);
    const symbols = [...left.symbols, ...right.symbols];
    for (const symbol of symbols) lengths[symbol]++;
    trees.push({ count: left.count + right.count, symbols });
  }
  return Math.max(...lengths) <= WRITTEN_CODE_BITS ? lengths : codeLengths(counts.map((count) => 1 + (count >> 1)));
}
