import { adapted, type BitCoder, CHANCE_BITS } from './lzma.js';

/** A range below this takes in another byte. */
const TOP = 2 ** 24;

export class RangeDecoder implements BitCoder {
  #range = 2 ** 32 - 1;
  #code: number;
  #at = 5;

  constructor(private readonly source: Buffer) {
    this.#code = source.readUInt32BE(1);
  }

  get isAtEnd(): boolean {
    return this.#at === this.source.length && this.#code === 0;
  }

  bit(chances: Uint16Array, index: number): number {
    const bound = (this.#range >>> CHANCE_BITS) * chances[index];
    const bit = Number(this.#code >= bound);
    chances[index] = adapted(chances[index], bit);
    this.#narrow(bit * bound, bit ? this.#range - bound : bound);
    return bit;
  }

  plain(): number {
    const half = this.#range >>> 1;
    const bit = Number(this.#code >= half);
    this.#narrow(bit * half, half);
    return bit;
  }

  #narrow(start: number, range: number): void {
    this.#code -= start;
    this.#range = range;
    if (range >= TOP) return;
    if (this.#at === this.source.length) throw new Error('a chunk is cut short');
    this.#range *= 256;
    this.#code = this.#code * 256 + this.source[this.#at++];
  }
}

export class RangeEncoder implements BitCoder {
  readonly bytes = [0];
  #range = 2 ** 32 - 1;
  #low = 0;

  bit(chances: Uint16Array, index: number, bit: number): number {
    const bound = (this.#range >>> CHANCE_BITS) * chances[index];
    chances[index] = adapted(chances[index], bit);
    this.#narrow(bit * bound, bit ? this.#range - bound : bound);
    return bit;
  }

  plain(bit: number): number {
    this.#narrow(bit * (this.#range >>> 1), this.#range >>> 1);
    return bit;
  }

  finish(): Buffer {
    for (let i = 0; i < 4; i++) this.#shift();
    return Buffer.from(this.bytes);
  }

  #narrow(start: number, range: number): void {
    const { bytes } = this;
    this.#low += start;
    this.#range = range;
    if (this.#low >= 2 ** 32) {
      this.#low -= 2 ** 32;
      for (let at = bytes.length - 1; ++bytes[at] === 256; at--) bytes[at] = 0;
    }
    if (range >= TOP) return;
    this.#range *= 256;
    this.#shift();
  }

  #shift(): void {
    this.bytes.push(this.#low >>> 24);
    this.#low = (this.#low << 8) >>> 0;
  }
}
