import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import { CODEC_SLACK_BYTES } from '../codecs/codec-layout.js';

/** The most that one page may hold once it is decoded. Writers aim at 1 MiB. */
export const MAX_PAGE_BYTES = 2 ** 30;
/** The pages of a chunk are nearly the same size, so with a little to spare the first allocation serves them all. */
const HEADROOM = 1.25;

/** Room for one page after another, which stays warm in the cache. */
export class ReusedMemory {
  #address: Address = 0;
  #capacity = -1;

  constructor(private readonly arena: Arena) {}

  /** What it held before is lost. */
  reserve(bytes: number): Address {
    if (bytes <= this.#capacity) return this.#address;
    if (bytes > MAX_PAGE_BYTES) throw new Error(`a page needs ${bytes} bytes, and ${MAX_PAGE_BYTES} is the limit`);
    if (this.#address) this.arena.discard(this.#address);
    this.#capacity = Math.ceil(bytes * HEADROOM);
    this.#address = this.arena.allocate(this.#capacity + CODEC_SLACK_BYTES);
    return this.#address;
  }
}
