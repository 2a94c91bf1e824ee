// The generated code that folds a batch into its groups' states.
import { type Code, STRETCHES } from '../../codegen/code.js';
import type { ExpressionCompiler } from '../../codegen/expression-compiler.js';
import { i32, type Wasm } from '../../codegen/instructions.js';
import { isTrue, loadParts, type Operand, type Parts, storeOperand } from '../../codegen/operand.js';
import type { Loop } from '../../codegen/program.js';
import { storageOf, widthOf } from '../../columns/storage.js';
import { VIEW_INLINE_BYTES } from '../../columns/view-layout.js';
import type { StateField } from '../../functions/definition.js';
import type { DataType } from '../../types/data-type.js';
import { foldedExpressions, type Running } from './accumulators.js';

export interface FieldLayout {
  readonly type: DataType;
  readonly offset: number;
  readonly validityOffset: number;
}

/** A group's state: the values of all fields, then a validity byte for each. */
export function layOutStates(types: readonly DataType[]): { fields: FieldLayout[]; bytes: number } {
  const valueBytes = types.reduce((sum, type) => sum + widthOf(type), 0);
  let next = 0;
  const fields = types.map((type, i) => ({
    type,
    offset: (next += widthOf(type)) - widthOf(type),
    validityOffset: valueBytes + i,
  }));
  return { fields, bytes: valueBytes + types.length };
}

/** Whether a batch holds the aggregates' inputs, or states that other tasks have computed. */
export type Fold = 'update' | 'merge';

const [GROUP_NUMBERS, FIRST_STATE] = [0, 1];

/** Takes the address of each row's group number, and that of group 0's state. With a `stride` of 0 there is no other. */
export function foldLoop(
  fold: Fold,
  running: readonly Running[],
  fields: readonly FieldLayout[],
  stride: number,
): Loop<undefined> {
  return {
    key: `${fold}:${stride}:${describeFolds(running, fields)}`,
    expressions: foldedExpressions(running),
    pointers: 2,
    write(code, compiler, forEachRow) {
      forEachRow(() => {
        const first = code.pointer(FIRST_STATE);
        const state =
          stride === 0
            ? first
            : code.let(i32.add(first, i32.mul(i32.load(code.element(GROUP_NUMBERS, 4)), i32.const(stride))));
        emitFolds(fold, running, fields, state, code, compiler);
      });
      return { shape: undefined };
    },
  };
}

/** With their inputs, it determines the code of the folds. */
export function describeFolds(running: readonly Running[], fields: readonly FieldLayout[]): string {
  const describe = ({ key, filter, firstField }: Running): string =>
    `${key}${filter ? '?' : ''}@${fields[firstField].offset},${fields[firstField].validityOffset}`;
  return running.map(describe).join(';');
}

/** Folds the current row into the state at an address. */
export function emitFolds(
  fold: Fold,
  running: readonly Running[],
  fields: readonly FieldLayout[],
  state: Wasm,
  code: Code,
  compiler: ExpressionCompiler,
): void {
  for (const one of running) {
    const body = (): void => {
      const operands = one.inputs.map((input) => compiler.emit(input));
      emitFold(fold, one, fieldsOf(one, fields, state, code), operands, code);
    };
    if (one.filter) code.if(isTrue(compiler.emit(one.filter)), () => compiler.conditionally(body));
    else body();
  }
}

/** Merges the state at one address into that at another, whose rows come first. */
export function emitMerges(
  running: readonly Running[],
  fields: readonly FieldLayout[],
  target: Wasm,
  source: Wasm,
  code: Code,
): void {
  for (const one of running) {
    const other = fieldsOf(one, fields, source, code).map((field) => field.read());
    emitFold('merge', one, fieldsOf(one, fields, target, code), other, code);
  }
}

function fieldsOf(
  { accumulator, firstField }: Running,
  fields: readonly FieldLayout[],
  state: Wasm,
  code: Code,
): StateField[] {
  return accumulator.state.map((_, i) => stateField(code, state, fields[firstField + i]));
}

function emitFold(fold: Fold, { accumulator }: Running, state: StateField[], operands: Operand[], code: Code): void {
  const valids = operands.flatMap(({ valid }) => valid ?? []);
  if (valids.length === 0 || (fold === 'update' && accumulator.seesNulls))
    return accumulator[fold](code, state, operands);
  const present = operands.map(({ type, parts }) => ({ type, parts }));
  code.if(
    valids.reduce((left, right) => i32.and(left, right)),
    () => accumulator[fold](code, state, present),
  );
}

function stateField(code: Code, state: Wasm, { type, offset, validityOffset }: FieldLayout): StateField {
  return {
    read: () => ({
      type,
      parts: loadParts(code, type, state, offset),
      valid: code.let(i32.load8_u(state, validityOffset)),
    }),
    write(parts) {
      // All parts are computed before any is stored, since one may read the field.
      const values = parts.map((part) => code.let(part));
      storeOperand(
        code,
        { type, parts: storageOf(type) === 'view' ? keepString(code, values) : values },
        state,
        offset,
      );
      code.store(state, i32.const(1), validityOffset, 'i8');
    },
  };
}

function keepString(code: Code, [start, length]: Parts): Parts {
  const kept = code.let(start);
  code.if(i32.gt_u(length, i32.const(VIEW_INLINE_BYTES)), () => {
    code.set(kept, code.allocate(length, STRETCHES.lasting));
    code.perform('copyShort', kept, start, length);
  });
  return [kept, length];
}
