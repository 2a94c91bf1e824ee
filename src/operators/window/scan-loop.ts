// The generated code that folds rows into the states of frames. `frame-aggregate.ts` explains the method.
import type { Code } from '../../codegen/code.js';
import type { ExpressionCompiler } from '../../codegen/expression-compiler.js';
import { i32, i64, type Wasm } from '../../codegen/instructions.js';
import type { Loop } from '../../codegen/program.js';
import { foldedExpressions, type Running } from '../aggregate/accumulators.js';
import { describeFolds, emitFolds, emitMerges, type FieldLayout } from '../aggregate/update-loop.js';

/** A scan's progress, as u32s in the heap, so that it can stop for another page of rows and go on. */
export const CONTROL = {
  /** How many frames are done, of `count`. */
  done: 0,
  count: 1,
  pivot: 2,
  /** The running state holds the rows between the pivot and this. */
  cursor: 3,
  /** The number of the first row that the code is given. */
  first: 4,
} as const;
export const CONTROL_BYTES = 20;

/** The table of states starts with these. Those of the frames follow. */
export const SLOTS = { forward: 0, backward: 1, spare: 2, frames: 3 } as const;

export type ScanDirection = 'forward' | 'backward';

export interface StateShape {
  readonly running: readonly Running[];
  readonly fields: readonly FieldLayout[];
  /** A multiple of 8. */
  readonly stride: number;
}

const [CONTROL_WORDS, STATES, PIVOTS, LOWERS, UPPERS] = [0, 1, 2, 3, 4];

/** It stops when all frames are done, or at the first row that is not in its batch. */
export function scanLoop(direction: ScanDirection, shape: StateShape): Loop<undefined> {
  return {
    key: `${direction}:${shape.stride}:${describeFolds(shape.running, shape.fields)}`,
    expressions: foldedExpressions(shape.running),
    pointers: 5,
    write(code, compiler) {
      writeScan(code, compiler, direction, shape);
      return { shape: undefined };
    },
  };
}

function writeScan(code: Code, compiler: ExpressionCompiler, direction: ScanDirection, shape: StateShape): void {
  const { running, fields, stride } = shape;
  const isForward = direction === 'forward';
  const one = i32.const(1);
  const control = code.pointer(CONTROL_WORDS);
  const [done, count, pivot, cursor, first] = Object.values(CONTROL).map((word) =>
    code.let(i32.load(control, word * 4)),
  );
  const stateAt = (slot: Wasm): Wasm => code.let(i32.add(code.pointer(STATES), i32.mul(slot, i32.const(stride))));
  const [state, spare] = [SLOTS[direction], SLOTS.spare].map((slot) => stateAt(i32.const(slot)));

  /** Without a source, it makes the state that of no rows. */
  function copy(target: Wasm, source?: Wasm): void {
    for (let at = 0; at < stride; at += 8) code.store(target, source ? i64.load(source, at) : i64.const(0), at);
  }

  function takeRow(): void {
    if (isForward) return emitFolds('update', running, fields, state, code, compiler);
    // The new row goes before the others, since some aggregates mind the order.
    copy(spare);
    emitFolds('update', running, fields, spare, code, compiler);
    emitMerges(running, fields, spare, state, code);
    copy(state, spare);
  }

  code.block((stop) =>
    code.loop((nextFrame) => {
      code.branch(stop, i32.ge_u(done, count));
      const frame = code.let(isForward ? done : i32.sub(i32.sub(count, one), done));
      const [own, lower, upper] = [PIVOTS, LOWERS, UPPERS].map((array) =>
        code.let(i32.load(i32.add(code.pointer(array), i32.shl(frame, i32.const(2))))),
      );
      code.if(i32.ne(own, pivot), () => {
        copy(state);
        code.set(pivot, own);
        code.set(cursor, own);
      });
      code.block((reached) =>
        code.loop((nextRow) => {
          code.branch(reached, isForward ? i32.ge_u(cursor, upper) : i32.le_u(cursor, lower));
          code.set(code.row, i32.sub(isForward ? cursor : i32.sub(cursor, one), first));
          code.branch(stop, i32.ge_u(code.row, code.rows));
          takeRow();
          code.set(cursor, (isForward ? i32.add : i32.sub)(cursor, one));
          code.branch(nextRow);
        }),
      );
      const result = stateAt(i32.add(frame, i32.const(SLOTS.frames)));
      const keep = (): void => copy(result, state);
      if (isForward) code.if(i32.lt_u(lower, pivot), () => emitMerges(running, fields, result, state, code), keep);
      else keep();
      code.set(done, i32.add(done, one));
      code.branch(nextFrame);
    }),
  );
  code.store(control, done, CONTROL.done * 4);
  code.store(control, pivot, CONTROL.pivot * 4);
  code.store(control, cursor, CONTROL.cursor * 4);
}
