// Aggregates over a moving frame, at a constant cost for each row whatever the frame's width.
//
//   rows      … lower ──────── pivot ──────── upper …
//                 ◀── backward ──┤├── forward ──▶
//
// Frames share a pivot for as long as they contain it. One scan runs back from it and one forward, and a frame's state
// is the merge of the two. So each row is folded at most twice, and no aggregate has to take a row out again.
import type { Evaluate } from '../../codegen/evaluator.js';
import type { Program } from '../../codegen/program.js';
import type { Batch } from '../../columns/batch.js';
import { readStrided } from '../../columns/key-table.js';
import { storageOf } from '../../columns/storage.js';
import type { Vector } from '../../columns/vector.js';
import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import { isFloating } from '../../types/data-type.js';
import { type Accumulators, inlineInputs } from '../aggregate/accumulators.js';
import { layOutStates } from '../aggregate/update-loop.js';
import type { OperatorContext } from '../consumer.js';
import type { Bounds } from './positions.js';
import { CONTROL, CONTROL_BYTES, type ScanDirection, scanLoop, SLOTS, type StateShape } from './scan-loop.js';
import type { Page, Tape } from './tape.js';

/** Floating-point states of frames up to this wide are folded row by row, so that they round as in Spark. */
const NARROW_FRAME = 16;
const NO_PIVOT = 2 ** 32 - 1;
/** States leave the strings that they have replaced behind. The rest are moved out once there is this much. */
const MIN_STRINGS_TO_MOVE = 4 * 2 ** 20;

type Arrays = readonly [pivots: Address, lowers: Address, uppers: Address];

interface Scan {
  readonly control: Address;
  readonly pageOf: (row: number) => Page;
  program?: Program<undefined>;
}

export class FrameAggregate {
  readonly #shape: StateShape;
  readonly #extend: Evaluate<Batch>;
  readonly #arena: Arena;
  /** The slots of the scans, a state for each frame of a page, and a checkpoint for each page. */
  readonly #states: Address;
  readonly #stateCount: number;
  /** For each page, the pivot from which its checkpoint has the rows back to the page's start. */
  readonly #checkpoints: number[] = [];
  readonly #lastFrame: Address;
  readonly #scans: Record<ScanDirection, Scan>;
  #strings: Arena;
  #maxStringBytes = MIN_STRINGS_TO_MOVE;

  constructor(
    { running, stateTypes }: Accumulators,
    private readonly bounds: Bounds,
    rows: Tape,
    private readonly context: OperatorContext,
  ) {
    const { fields, bytes } = layOutStates(stateTypes);
    const { inlined, extend } = inlineInputs(running, rows.types.length, context.evaluator);
    const arena = (this.#arena = context.arena.sibling());
    this.#shape = { running: inlined, fields, stride: Math.ceil(bytes / 8) * 8 };
    this.#extend = extend;
    this.#strings = arena.sibling();
    this.#stateCount = SLOTS.frames + Math.min(rows.rows, context.batchRows) + Math.ceil(rows.rows / context.batchRows);
    this.#states = arena.allocateFilled(this.#stateCount * this.#shape.stride, 0);
    this.#lastFrame = arena.allocateFilled(8, 0);
    const scan = (): Scan => ({ control: arena.allocateFilled(CONTROL_BYTES, 0), pageOf: rows.reader() });
    this.#scans = { forward: scan(), backward: scan() };
  }

  /** The states of the frames of the next page, in scratch. */
  statesOf(page: Page): Vector[] {
    const { heap, scratch } = this.context;
    const { fields, stride } = this.#shape;
    const arrays: Arrays = [scratch.allocate(page.rows * 4), this.bounds.lower(page), this.bounds.upper(page)];
    const narrow = fields.some(({ type }) => isFloating(type)) ? NARROW_FRAME : 0;
    if (heap.kernels.choosePivots(...arrays, this.#lastFrame, narrow, page.rows)) this.#scan('backward', arrays, page);
    this.#scan('forward', arrays, page);
    const first = this.#state(SLOTS.frames);
    return fields.map(({ type, offset, validityOffset }) =>
      readStrided(type, first + offset, first + validityOffset, stride, page.rows, scratch),
    );
  }

  free(): void {
    this.#arena.free();
    this.#strings.free();
  }

  #state(slot: number): Address {
    return this.#states + slot * this.#shape.stride;
  }

  #scan(direction: ScanDirection, arrays: Arrays, page: Page): void {
    const { heap, scratch, evaluator } = this.context;
    const scan = this.#scans[direction];
    const control = heap.u32.subarray(scan.control >>> 2);
    const isBackward = direction === 'backward';
    control[CONTROL.done] = 0;
    control[CONTROL.count] = page.rows;
    if (isBackward) control[CONTROL.pivot] = NO_PIVOT;
    const mark = scratch.mark();
    for (let input = page; ; input = scan.pageOf(control[CONTROL.cursor] - Number(isBackward))) {
      this.#moveStringsIfMany();
      const batch = this.#extend(input);
      control[CONTROL.first] = input.first;
      scan.program ??= evaluator.program(scanLoop(direction, this.#shape), this.#strings);
      scan.program.prepare(batch);
      scan.program.run(batch, [scan.control, this.#states, ...arrays]);
      scratch.rewind(mark);
      const left = page.rows - control[CONTROL.done];
      if (left === 0) return;
      if (isBackward) this.#useCheckpoints(control, heap.u32[(arrays[1] >>> 2) + left - 1]);
    }
  }

  /** Each page of frames scans back anew. Where a frame spans many pages, it skips those that an earlier scan has passed. */
  #useCheckpoints(control: Uint32Array, lower: number): void {
    const { heap, batchRows } = this.context;
    const [pivot, page] = [control[CONTROL.pivot], control[CONTROL.cursor] / batchRows];
    const checkpoint = (index: number): Address => this.#state(this.#stateCount - 1 - index);
    const copy = (target: Address, source: Address): void => heap.kernels.copyBytes(target, source, this.#shape.stride);
    if (Number.isInteger(page) && control[CONTROL.cursor] < pivot) {
      copy(checkpoint(page), this.#state(SLOTS.backward));
      this.#checkpoints[page] = pivot;
    }
    const nearest = Math.ceil(lower / batchRows);
    if (nearest >= page || this.#checkpoints[nearest] !== pivot) return;
    copy(this.#state(SLOTS.backward), checkpoint(nearest));
    control[CONTROL.cursor] = nearest * batchRows;
  }

  #moveStringsIfMany(): void {
    if (this.#strings.bytes <= this.#maxStringBytes) return;
    const { kernels } = this.context.heap;
    const { fields, stride } = this.#shape;
    const kept = this.#arena.sibling();
    for (const { offset } of fields.filter(({ type }) => storageOf(type) === 'view')) {
      const views = [this.#states + offset, stride, this.#stateCount] as const;
      kernels.moveLongStrings(...views, kept.allocate(kernels.countLongStringBytes(...views)), 0);
    }
    this.#strings.free();
    this.#strings = kept;
    this.#maxStringBytes = MIN_STRINGS_TO_MOVE + 2 * kept.bytes;
    for (const scan of Object.values(this.#scans)) scan.program = undefined;
  }
}
