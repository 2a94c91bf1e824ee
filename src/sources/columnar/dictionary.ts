import { widthOf } from '../../columns/storage.js';
import { dictionaryVector, flatVector, type Vector } from '../../columns/vector.js';
import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';

/** The entries of a column's dictionary. It gains a null entry at the first null, and keeps it from then on. */
export class Dictionary {
  /** How many entries the file has, which is also the code of null. */
  readonly size: number;
  #entries: Vector;

  constructor(
    entries: Vector,
    private readonly arena: Arena,
  ) {
    this.size = entries.size;
    this.#entries = entries;
  }

  vectorOf(codes: Address): Vector {
    return dictionaryVector(this.#entries, codes);
  }

  addNull(): void {
    const { type, values, validity } = this.#entries;
    if (validity) return;
    const { size, arena } = this;
    const width = widthOf(type);
    const grown = arena.allocate((size + 1) * width);
    arena.heap.kernels.copyBytes(grown, values, size * width);
    arena.heap.kernels.fillBytes(grown + size * width, 0, width);
    this.#entries = flatVector(type, size + 1, grown, arena.allocateFilled(size + 1, 1));
    arena.heap.bytes[this.#entries.validity + size] = 0;
  }
}
