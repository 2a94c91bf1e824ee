// A SQL value in generated code, and its way to and from a column.
import { storageOf } from '../columns/storage.js';
import { VIEW_ADDRESS_OFFSET, VIEW_INLINE_BYTES, VIEW_INLINE_OFFSET } from '../columns/view-layout.js';
import type { DataType } from '../types/data-type.js';
import type { FunctionBuilder } from './function-builder.js';
import { f32, f64, i32, i64, select, type Wasm, type WasmType } from './instructions.js';

/**
 * The wasm values that hold one SQL value, by its storage:
 * - up to 32 bits: one `i32`, sign-extended; `i64`, `f32`, `f64`: one of that type;
 * - `i128`: two `i64`, the low half first;
 * - `view`: the address of the bytes and their length, both `i32`;
 * - nested types: none. Generated code sees only whether they are null.
 */
export type Parts = readonly Wasm[];

/** Its parts are locals or constants, so they can be used any number of times. They mean nothing while it is null. */
export interface Operand {
  readonly type: DataType;
  readonly parts: Parts;
  /** 1 for a value and 0 for null. Absent when it cannot be null. */
  readonly valid?: Wasm;
}

export function partTypes(type: DataType): WasmType[] {
  const storage = storageOf(type);
  switch (storage) {
    case 'i8':
    case 'i16':
      return ['i32'];
    case 'i128':
      return ['i64', 'i64'];
    case 'view':
      return ['i32', 'i32'];
    case 'list':
    case 'struct':
      return [];
    default:
      return [storage];
  }
}

export function validOf(operand: Operand): Wasm {
  return operand.valid ?? i32.const(1);
}

/** 1 when a boolean is true, and 0 when it is false or null. */
export function isTrue({ parts, valid }: Operand): Wasm {
  return valid ? i32.and(valid, parts[0]) : parts[0];
}

export function loadParts(code: FunctionBuilder, type: DataType, address: Wasm, offset = 0): Parts {
  const storage = storageOf(type);
  switch (storage) {
    case 'i8':
      return [code.let(i32.load8_s(address, offset))];
    case 'i16':
      return [code.let(i32.load16_s(address, offset))];
    case 'i128':
      return [code.let(i64.load(address, offset)), code.let(i64.load(address, offset + 8))];
    case 'view': {
      const length = code.let(i32.load(address, offset));
      const inline = i32.add(address, i32.const(offset + VIEW_INLINE_OFFSET));
      const isShort = i32.le_u(length, i32.const(VIEW_INLINE_BYTES));
      return [code.let(select(isShort, inline, i32.load(address, offset + VIEW_ADDRESS_OFFSET))), length];
    }
    case 'list':
    case 'struct':
      return [];
    default:
      return [code.let({ i32, i64, f32, f64 }[storage].load(address, offset))];
  }
}

/** A long string is not copied: its view points to where the bytes are. */
export function storeOperand(code: FunctionBuilder, { type, parts, valid }: Operand, address: Wasm, offset = 0): void {
  const storage = storageOf(type);
  if (storage === 'view') {
    const view = i32.add(address, i32.const(offset));
    const [start, length] = valid ? [select(valid, parts[0], view), select(valid, parts[1], i32.const(0))] : parts;
    code.perform('writeView', view, start, length);
  } else {
    const narrow = storage === 'i8' || storage === 'i16' ? storage : undefined;
    parts.forEach((part, i) => code.store(address, part, offset + i * 8, narrow));
  }
}
