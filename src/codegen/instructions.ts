// WebAssembly's numeric instructions, as functions that build an expression: `i32.add(a, i32.const(1))`.

export type WasmType = 'i32' | 'i64' | 'f32' | 'f64';

/** Bytes, nested as they were put together. They are flattened once, when the module is encoded. */
export type Bytes = number | readonly Bytes[];

/** Code that leaves one value. It runs wherever it is used, so put it in a local before using it twice. */
export interface Wasm {
  readonly type: WasmType;
  readonly bytes: Bytes;
}

export function unsigned(value: number): number[] {
  const bytes = [];
  for (; value > 0x7f; value >>>= 7) bytes.push((value & 0x7f) | 0x80);
  return [...bytes, value];
}

function signed(value: bigint): number[] {
  const bytes = [];
  for (; value < -64n || value > 63n; value >>= 7n) bytes.push(Number(value & 0x7fn) | 0x80);
  return [...bytes, Number(value & 0x7fn)];
}

type Instruction = (...operands: Wasm[]) => Wasm;

function instruction(type: WasmType, ...opcode: number[]): Instruction {
  return (...operands) => ({ type, bytes: [operands.map(({ bytes }) => bytes), opcode] });
}

/** Instructions with consecutive opcodes. */
function run<Name extends string>(type: WasmType, first: number, names: readonly Name[]): Record<Name, Instruction> {
  return Object.fromEntries(names.map((name, i) => [name, instruction(type, first + i)])) as Record<Name, Instruction>;
}

function load(type: WasmType, opcode: number): (address: Wasm, offset?: number) => Wasm {
  return (address, offset = 0) => ({ type, bytes: [address.bytes, opcode, 0, unsigned(offset)] });
}

const INTEGER_TESTS = ['eqz', 'eq', 'ne', 'lt_s', 'lt_u', 'gt_s', 'gt_u', 'le_s', 'le_u', 'ge_s', 'ge_u'] as const;
const FLOAT_TESTS = ['eq', 'ne', 'lt', 'gt', 'le', 'ge'] as const;
// prettier-ignore
const INTEGER_ARITHMETIC = [
  'clz', 'ctz', 'popcnt', 'add', 'sub', 'mul', 'div_s', 'div_u', 'rem_s', 'rem_u',
  'and', 'or', 'xor', 'shl', 'shr_s', 'shr_u', 'rotl', 'rotr',
] as const;
// prettier-ignore
const FLOAT_ARITHMETIC = [
  'abs', 'neg', 'ceil', 'floor', 'trunc', 'nearest', 'sqrt', 'add', 'sub', 'mul', 'div', 'min', 'max', 'copysign',
] as const;

export const i32 = {
  const: (value: number | bigint): Wasm => ({ type: 'i32', bytes: [0x41, signed(BigInt.asIntN(32, BigInt(value)))] }),
  ...run('i32', 0x45, INTEGER_TESTS),
  ...run('i32', 0x67, INTEGER_ARITHMETIC),
  load: load('i32', 0x28),
  load8_s: load('i32', 0x2c),
  load8_u: load('i32', 0x2d),
  load16_s: load('i32', 0x2e),
  wrap_i64: instruction('i32', 0xa7),
  reinterpret_f32: instruction('i32', 0xbc),
  extend8_s: instruction('i32', 0xc0),
  extend16_s: instruction('i32', 0xc1),
  trunc_sat_f32_s: instruction('i32', 0xfc, 0),
  trunc_sat_f64_s: instruction('i32', 0xfc, 2),
};

export const i64 = {
  const: (value: number | bigint): Wasm => ({ type: 'i64', bytes: [0x42, signed(BigInt.asIntN(64, BigInt(value)))] }),
  ...run('i32', 0x50, INTEGER_TESTS),
  ...run('i64', 0x79, INTEGER_ARITHMETIC),
  load: load('i64', 0x29),
  extend_i32_s: instruction('i64', 0xac),
  extend_i32_u: instruction('i64', 0xad),
  reinterpret_f64: instruction('i64', 0xbd),
  trunc_sat_f32_s: instruction('i64', 0xfc, 4),
  trunc_sat_f64_s: instruction('i64', 0xfc, 6),
};

export const f32 = {
  const: (value: number): Wasm => ({ type: 'f32', bytes: [0x43, ...new Uint8Array(Float32Array.of(value).buffer)] }),
  ...run('i32', 0x5b, FLOAT_TESTS),
  ...run('f32', 0x8b, FLOAT_ARITHMETIC),
  load: load('f32', 0x2a),
  convert_i32_s: instruction('f32', 0xb2),
  convert_i64_s: instruction('f32', 0xb4),
  demote_f64: instruction('f32', 0xb6),
};

export const f64 = {
  const: (value: number): Wasm => ({ type: 'f64', bytes: [0x44, ...new Uint8Array(Float64Array.of(value).buffer)] }),
  ...run('i32', 0x61, FLOAT_TESTS),
  ...run('f64', 0x99, FLOAT_ARITHMETIC),
  load: load('f64', 0x2b),
  convert_i32_s: instruction('f64', 0xb7),
  convert_i64_s: instruction('f64', 0xb9),
  promote_f32: instruction('f64', 0xbb),
};

/** Computes both values, and gives one. */
export function select(condition: Wasm, ifTrue: Wasm, ifFalse: Wasm): Wasm {
  return instruction(ifTrue.type, 0x1b)(ifTrue, ifFalse, condition);
}

/** The instructions for integers of the value's width. */
export function integersLike(value: Wasm): typeof i32 | typeof i64 {
  return value.type === 'i64' ? i64 : i32;
}

/** The instructions for floats of the value's width. */
export function floatsLike(value: Wasm): typeof f32 | typeof f64 {
  return value.type === 'f64' ? f64 : f32;
}

export function zeroOf(type: WasmType): Wasm {
  return { i32, i64, f32, f64 }[type].const(0);
}
