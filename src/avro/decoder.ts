// Decodes records into columns. Their long strings stay in the records' bytes.
import type { Vector } from '../columns/vector.js';
import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import * as layout from './avro-layout.js';
import type { Reading, Step } from './steps.js';

/** Records that lie one after another. Decoding moves `at` on and counts them off. */
export interface Run {
  at: Address;
  readonly end: Address;
  count: number;
}

/** The rows of the top level, or the elements of a list, and the steps that keep something for each. */
interface Scope {
  readonly list: Step | undefined;
  readonly steps: Step[];
  capacity: number;
}

const FIRST_CAPACITY = 1024;
/** Lists get more room up to this, and beyond it batches get shorter. */
const USUAL_BATCH_BYTES = 2 ** 23;
const MAX_RECORD_BYTES = 2 ** 29;

const REASONS: Record<number, string> = {
  [layout.CUT_SHORT]: 'a record is cut short',
  [layout.BAD_NUMBER]: 'a number is too large for its type',
  [layout.BAD_LENGTH]: 'a length is negative or too large',
  [layout.BAD_CHOICE]: 'a union or an enum has no choice of that number',
  [layout.TOO_DEEP]: `a record is nested more than ${layout.MAX_DEPTH} deep`,
};

export class Decoder {
  readonly #addresses = new Map<Step, Address>();
  readonly #scopes: Scope[] = [];
  readonly #root: Address;
  readonly #report: Address;

  /** The nodes live in `arena`. */
  constructor(
    private readonly reading: Reading,
    private readonly arena: Arena,
  ) {
    this.#report = arena.allocate(layout.REPORT_BYTES);
    this.#root = this.#layOut([reading.step]);
    this.#findScopes([reading.step], this.#newScope(undefined));
  }

  /** From 1 to `most` of the records, of which there must be so many. It throws a plain error for damage. */
  decode(runs: readonly Run[], most: number, scratch: Arena): { vector: Vector; rows: number } {
    const { u32 } = scratch.heap;
    this.#scopes[0].capacity = most;
    for (const mark = scratch.mark(); ; scratch.rewind(mark)) {
      this.#allocate(scratch);
      const rows = this.#fill(runs, most);
      for (const { list } of this.#scopes)
        if (list) list.used = u32[(this.#addresses.get(list)! + layout.NODE_USED) >>> 2];
      if (rows < most) this.#makeRoom(rows);
      if (rows > 0) return { rows, vector: this.reading.build(rows, 0, scratch) };
    }
  }

  /** It stops early at a record that is damaged or has no room. */
  #fill(runs: readonly Run[], most: number): number {
    const { kernels, u32 } = this.arena.heap;
    let rows = 0;
    for (const run of runs) {
      const wanted = Math.min(run.count, most - rows);
      if (wanted === 0) continue;
      const done = kernels.avroDecode(this.#root, this.#report, run.at, run.end, rows, wanted);
      run.at = u32[(this.#report + layout.REPORT_PLACE) >>> 2];
      run.count -= done;
      rows += done;
      if (done < wanted) break;
    }
    return rows;
  }

  /** The records before a damaged one are given first, and the next call comes to it again. */
  #makeRoom(rows: number): void {
    const { u32 } = this.arena.heap;
    const [fault, node] = [u32[this.#report >>> 2], u32[(this.#report + layout.REPORT_NODE) >>> 2]];
    if (fault !== layout.LIST_FULL) {
      if (rows > 0) return;
      const [step] = [...this.#addresses].find(([, address]) => address === node) ?? [];
      throw fault === layout.NOT_RESOLVED ? step!.refusal!() : new Error(REASONS[fault]);
    }
    if (rows > 0 && this.#bytes() > USUAL_BATCH_BYTES) return;
    for (const scope of this.#scopes.slice(1)) {
      const address = this.#addresses.get(scope.list!)!;
      const needed = address === node ? u32[(address + layout.NODE_CAPACITY) >>> 2] : scope.list!.used;
      if (2 * needed > scope.capacity) scope.capacity = Math.max(needed, 2 * scope.capacity);
    }
    if (this.#bytes() > MAX_RECORD_BYTES)
      throw new Error(`the lists of a record need more than ${MAX_RECORD_BYTES / 2 ** 20} MiB`);
  }

  /** Of the lists. An element counts as at least a view, for the columns of nulls that are made for it. */
  #bytes(): number {
    const widthOf = ({ steps }: Scope): number => steps.reduce((sum, { width }) => sum + width + 1, 16);
    return this.#scopes.slice(1).reduce((sum, scope) => sum + scope.capacity * widthOf(scope), 0);
  }

  #allocate(scratch: Arena): void {
    const { u32 } = scratch.heap;
    const set = (step: Step, word: number, value: number): number =>
      (u32[(this.#addresses.get(step)! + word) >>> 2] = value);
    for (const { list, steps, capacity } of this.#scopes) {
      for (const step of steps) {
        if (step.width > 0)
          step.values = set(step, layout.NODE_VALUES, scratch.allocateFilled(capacity * step.width, 0));
        if (step.isFlagged) step.flags = set(step, layout.NODE_FLAGS, scratch.allocateFilled(capacity, 0));
      }
      if (!list) continue;
      set(list, layout.NODE_USED, 0);
      set(list, layout.NODE_CAPACITY, capacity);
    }
  }

  #layOut(top: readonly Step[]): Address {
    const { arena } = this;
    const placed = new Map<readonly Step[], Address>();
    const place = (steps: readonly Step[]): Address =>
      placed.get(steps) ?? placed.set(steps, arena.allocateFilled(steps.length * layout.NODE_BYTES, 0)).get(steps)!;
    place(top);
    for (const [steps, first] of placed) {
      steps.forEach((step, i) => {
        const { op, argument, children, bytes } = step;
        const node = first + i * layout.NODE_BYTES;
        this.#addresses.set(step, node);
        const words = [
          op,
          argument,
          children.length && place(children),
          children.length,
          bytes ? arena.store(bytes) : 0,
        ];
        arena.heap.u32.set(words, node >>> 2);
      });
    }
    return place(top);
  }

  #findScopes(steps: readonly Step[], scope: Scope, seen = new Set<Step>()): void {
    for (const step of steps) {
      if (seen.size === seen.add(step).size) continue;
      if (step.width > 0 || step.isFlagged) scope.steps.push(step);
      this.#findScopes(step.children, step.op === layout.LIST ? this.#newScope(step) : scope, seen);
    }
  }

  #newScope(list: Step | undefined): Scope {
    return this.#scopes[this.#scopes.push({ list, steps: [], capacity: FIRST_CAPACITY }) - 1];
  }
}
