import { sparkError } from '../errors/spark-error.js';
import type { Address } from './heap.js';
import { FIRST_FREE_PAGE, HIGHEST_PAGE, OWNER_TABLE, PAGE_BYTES, USED_PAGES } from './heap-layout.js';

/** Who holds a page: a positive number that the driver gave out. */
export type Owner = number;

const FREE = 0;

/**
 * Hands out runs of pages. Any thread may call it at any time: a page is claimed by compare-and-swap and no lock is
 * taken, so a thread that dies leaves only pages with its owner on them, which `freeAllOf` reclaims.
 */
export class PageTable {
  readonly #owners: Int32Array;
  readonly #used: Int32Array;
  readonly #highest: Int32Array;

  constructor(buffer: SharedArrayBuffer) {
    this.#owners = new Int32Array(buffer, OWNER_TABLE, buffer.byteLength / PAGE_BYTES - 1);
    this.#used = new Int32Array(buffer, USED_PAGES, 1);
    this.#highest = new Int32Array(buffer, HIGHEST_PAGE, 1);
  }

  get usedBytes(): number {
    return Atomics.load(this.#used, 0) * PAGE_BYTES;
  }

  /** Takes the lowest run that fits, so that the process touches as little of the heap as it can. */
  claim(pages: number, owner: Owner): Address {
    const owners = this.#owners;
    let start = FIRST_FREE_PAGE;
    for (let page = start; page < owners.length; page++) {
      if (owners[page] !== FREE) start = page + 1;
      else if (page - start + 1 === pages) {
        if (this.#tryClaim(start, pages, owner)) return start * PAGE_BYTES;
        page = start++;
      }
    }
    const heapBytes = (owners.length + 1) * PAGE_BYTES;
    throw sparkError('UNABLE_TO_ACQUIRE_MEMORY', { requestedBytes: pages * PAGE_BYTES, heapBytes });
  }

  free(address: Address, pages: number): void {
    this.#clear(address / PAGE_BYTES, pages);
    Atomics.sub(this.#used, 0, pages);
  }

  bytesOf(owner: Owner): number {
    const owners = this.#owners.subarray(0, Atomics.load(this.#highest, 0));
    let pages = 0;
    for (let page = owners.indexOf(owner); page >= 0; page = owners.indexOf(owner, page + 1)) pages++;
    return pages * PAGE_BYTES;
  }

  /** No thread may still be using the pages. */
  freeAllOf(owner: Owner): void {
    const owners = this.#owners.subarray(0, Atomics.load(this.#highest, 0));
    for (let page = owners.indexOf(owner); page >= 0; page = owners.indexOf(owner, page)) {
      this.free(page * PAGE_BYTES, 1);
    }
  }

  /** Counts the owned pages anew, while no task runs. A thread that died in mid-claim leaves the counter off. */
  recount(): number {
    const owned = this.#owners.reduce((count, owner) => count + Number(owner !== FREE), 0);
    Atomics.store(this.#used, 0, owned);
    return owned;
  }

  #tryClaim(start: number, pages: number, owner: Owner): boolean {
    // Raised first, so that `freeAllOf` finds the pages even if this thread dies halfway.
    for (let highest = 0; highest < start + pages;) {
      highest = Atomics.compareExchange(this.#highest, 0, highest, start + pages);
    }
    for (let i = 0; i < pages; i++) {
      if (Atomics.compareExchange(this.#owners, start + i, FREE, owner) !== FREE) {
        this.#clear(start, i);
        return false;
      }
    }
    Atomics.add(this.#used, 0, pages);
    return true;
  }

  #clear(start: number, pages: number): void {
    for (let page = start; page < start + pages; page++) Atomics.store(this.#owners, page, FREE);
  }
}
