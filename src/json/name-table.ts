import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import * as layout from './json-layout.js';

/** Most slots stay empty, so that a name that is not in the table is turned away at once. */
const SLOTS_PER_ENTRY = 4;

/** A hash table in the heap, in which the kernels look up the names of an object's members. */
export class NameTable {
  readonly address: Address;
  /** The entries follow each other in the order in which they were added. */
  readonly firstEntry: Address;

  constructor(
    maxEntries: number,
    maxTextBytes: number,
    private readonly arena: Arena,
  ) {
    const slots = 2 ** Math.ceil(Math.log2((maxEntries + 1) * SLOTS_PER_ENTRY));
    const text = arena.allocate(maxTextBytes);
    this.address = arena.allocate(layout.NAMES_BYTES);
    this.firstEntry = arena.allocate(maxEntries * layout.ENTRY_BYTES);
    const header = [
      [layout.NAMES_SLOTS, arena.allocateFilled(slots * 4, 0)],
      [layout.NAMES_SLOT_MASK, slots - 1],
      [layout.NAMES_NEXT_ENTRY, this.firstEntry],
      [layout.NAMES_ENTRIES_END, this.firstEntry + maxEntries * layout.ENTRY_BYTES],
      [layout.NAMES_NEXT_TEXT, text],
      [layout.NAMES_TEXT_END, text + maxTextBytes],
    ];
    for (const [offset, value] of header) arena.heap.u32[(this.address + offset) >>> 2] = value;
  }

  get endOfEntries(): Address {
    return this.arena.heap.u32[(this.address + layout.NAMES_NEXT_ENTRY) >>> 2];
  }

  /** The entry of a name without a parent. */
  enter(name: string): Address {
    const bytes = Buffer.from(name);
    return this.arena.heap.kernels.jsonEnterName(this.address, 0, this.arena.store(bytes), bytes.length) >>> 0;
  }
}
