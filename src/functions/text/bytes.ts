// What generated code does with the address and length of a string or binary value.
import type { Code } from '../../codegen/code.js';
import { i32, i64, select, type Wasm } from '../../codegen/instructions.js';
import type { Operand, Parts } from '../../codegen/operand.js';
import { sparkError } from '../../errors/spark-error.js';

/** Half of what a JavaScript string can hold, so that any result can be collected. */
export const MAX_RESULT_BYTES = 2 ** 28;

export const ZERO = i32.const(0);
export const ONE = i32.const(1);

export function atLeastZero(code: Code, value: Wasm): Wasm {
  const local = code.let(value);
  return code.let(select(i32.lt_s(local, ZERO), ZERO, local));
}

/** The characters of a string, or the bytes of a binary value. */
export function lengthOf(code: Code, { type, parts }: Operand): Wasm {
  return type.kind === 'string' ? code.call('countCharacters', 'i32', ...parts) : parts[1];
}

/** The bytes of the first `count` characters, or all if there are fewer. The count is a local and not negative. */
export function bytesOfFirst(code: Code, { type, parts }: Operand, count: Wasm): Wasm {
  if (type.kind === 'string') return code.call('skipCharacters', 'i32', ...parts, count);
  return code.let(select(i32.lt_u(count, parts[1]), count, parts[1]));
}

export function dropBytes(code: Code, { type, parts: [start, length] }: Operand, bytes: Wasm): Operand {
  return { type, parts: [code.let(i32.add(start, bytes)), code.let(i32.sub(length, bytes))] };
}

/** Room for a new value. Its size has 64 bits, since it is yet to be checked. */
export function allocateResult(code: Code, size: Wasm): Parts {
  const wide = code.let(size);
  code.failIf(i64.gt_u(wide, i64.const(MAX_RESULT_BYTES)), [], () =>
    sparkError('STRING_TOO_LONG', { limit: MAX_RESULT_BYTES }),
  );
  const length = code.let(i32.wrap_i64(wide));
  return [code.allocate(length), length];
}

export function startsWith(code: Code, [start, length]: Parts, [prefix, prefixLength]: Parts): Wasm {
  const matches = code.let(i32.ge_u(length, prefixLength));
  code.if(matches, () => code.set(matches, code.call('bytesEqual', 'i32', start, prefix, prefixLength)));
  return matches;
}
