// Arithmetic on days, months and microseconds in generated code. A result out of range is an error in every mode but `try`.
import type { Code, ErrorMaker } from '../../codegen/code.js';
import { i32, i64, integersLike, type Wasm, zeroOf } from '../../codegen/instructions.js';
import { type SparkError, sparkError } from '../../errors/spark-error.js';
import { call, type Call, type EvalMode, type Expression } from '../../plan/expression.js';
import { MICROSECONDS_PER } from '../../types/calendar.js';
import { type DataType, DATE } from '../../types/data-type.js';
import { quoteType } from '../../types/type-names.js';
import type { CallSite } from '../definition.js';

export const widen = i64.extend_i32_s;
export const DAY = i64.const(MICROSECONDS_PER.day);

/** A call that fails on overflow even with ANSI mode off, as Spark's date and interval arithmetic does. */
export function exactCall(
  name: string,
  args: readonly Expression[],
  type: DataType,
  { origin }: CallSite,
  mode?: EvalMode,
): Call {
  return call(name, args, type, mode === 'try' ? { mode, origin, nullable: true } : { mode: 'ansi', origin });
}

export function outOfRange(type: DataType): SparkError {
  const remedy = 'Check the operands for values that are far too large.';
  return sparkError('ARITHMETIC_OVERFLOW', { operation: 'date or interval arithmetic', type: quoteType(type), remedy });
}

/** A date from a count of days in 64 bits. */
export function narrowToDate(code: Code, days: Wasm): Wasm {
  const wide = code.let(days);
  code.rejectIf(i64.ne(wide, widen(i32.wrap_i64(wide))), [], () => outOfRange(DATE));
  return i32.wrap_i64(wide);
}

/** The sum or difference of two locals of one width. */
export function combineExactly(code: Code, operation: 'add' | 'sub', left: Wasm, right: Wasm, error: ErrorMaker): Wasm {
  const integers = integersLike(left);
  const result = code.let(integers[operation](left, right));
  const [fell, rightIsNegative] = [integers.lt_s(result, left), integers.lt_s(right, zeroOf(right.type))];
  const rose = integers.gt_s(result, left);
  code.rejectIf(i32.ne(operation === 'add' ? fell : rose, rightIsNegative), [], error);
  return result;
}

/** The microseconds of a local count of days in 64 bits. */
export function daysToMicroseconds(code: Code, days: Wasm, error: ErrorMaker): Wasm {
  const most = 2n ** 63n / MICROSECONDS_PER.day;
  code.rejectIf(i64.gt_u(i64.add(days, i64.const(most)), i64.const(2n * most)), [], error);
  return code.let(i64.mul(days, DAY));
}

/** Division of a local that rounds down, as times before 1970 need. */
export function floorDivide(code: Code, value: Wasm, divisor: Wasm): Wasm {
  return code.let(i64.add(i64.div_s(value, divisor), i64.shr_s(i64.rem_s(value, divisor), i64.const(63))));
}

/** What `floorDivide` leaves over, which is never negative. */
export function floorRemainder(code: Code, value: Wasm, divisor: Wasm): Wasm {
  return code.let(i64.sub(value, i64.mul(floorDivide(code, value, divisor), divisor)));
}
