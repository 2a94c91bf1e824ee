// Arithmetic on days, months and microseconds in generated code. A result out of range is an error in every mode but `try`.
import type { Code, ErrorMaker } from '../../codegen/code.js';
import { i64, type Wasm } from '../../codegen/instructions.js';
import { type SparkError, sparkError } from '../../errors/spark-error.js';
import { call, type Call, type EvalMode, type Expression } from '../../plan/expression.js';
import { MICROSECONDS_PER } from '../../types/calendar.js';
import { type DataType, DATE, INTEGER, LONG } from '../../types/data-type.js';
import { quoteType } from '../../types/type-names.js';
import type { CallSite } from '../definition.js';
import { emitChecked, narrow, signMask } from '../numbers/integer-code.js';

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
  const { value, overflowed } = narrow(code, code.let(days), INTEGER);
  code.rejectIf(overflowed, [], () => outOfRange(DATE));
  return value;
}

/** The operands are locals or constants of one width. */
export function exactly(
  code: Code,
  operation: 'add' | 'sub' | 'mul',
  left: Wasm,
  right: Wasm,
  error: ErrorMaker,
): Wasm {
  const { value, overflowed } = emitChecked(code, operation, left, right, left.type === 'i64' ? LONG : INTEGER);
  code.rejectIf(overflowed, [], error);
  return value;
}

/** The microseconds since the last `period` began, also before 1970. */
export function sinceStartOf(code: Code, time: Wasm, period: Wasm): Wasm {
  const remainder = code.let(i64.rem_s(time, period));
  return code.let(i64.add(remainder, i64.and(signMask(remainder), period)));
}
