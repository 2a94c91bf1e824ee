// The code of the arithmetic operators, for integers, floats and decimals.
import type { Code } from '../../codegen/code.js';
import type { Emitted } from '../../codegen/implementation.js';
import { f32, f64, floatsLike, i32, i64, integersLike, select, type Wasm } from '../../codegen/instructions.js';
import type { Operand, Parts } from '../../codegen/operand.js';
import { storageOf } from '../../columns/storage.js';
import { sparkError } from '../../errors/spark-error.js';
import type { Call } from '../../plan/expression.js';
import { decimalType, isFloating, MAX_DECIMAL_PRECISION } from '../../types/data-type.js';
import { emitDecimalProduct, emitDecimalQuotient, emitDecimalRemainder, emitDecimalSum } from './decimal-code.js';
import { TOWARD_ZERO } from './decimal-layout.js';
import { emitChecked, isNegative, LEAST_LONG, narrow, negate, negateParts, toLong } from './integer-code.js';
import { checkOverflow, targetOf } from './overflow.js';

const OPERATIONS = { '+': 'add', '-': 'sub', '*': 'mul' } as const;

function emitDecimalOperator(code: Code, call: Call, left: Operand, right: Operand): Parts {
  const target = targetOf(code, call, [left, right]);
  if (call.name === '*') return emitDecimalProduct(code, [left, right], target);
  const addend = call.name === '+' ? right : { type: right.type, parts: negateParts(code, right.parts) };
  return emitDecimalSum(code, [left, addend], target);
}

/** For `+`, `-` and `*`. */
export function implementOperator(call: Call): Emitted {
  const { type } = call;
  const operation = OPERATIONS[call.name as keyof typeof OPERATIONS];
  if (isFloating(type))
    return { cheap: true, emit: (_, { parts: [a] }, { parts: [b] }) => floatsLike(a)[operation](a, b) };
  if (type.kind === 'decimal')
    return {
      cheap: storageOf(type) === 'i64',
      emit: (code, left, right) => emitDecimalOperator(code, call, left, right),
    };
  return {
    emit: (code, left, right) =>
      checkOverflow(code, call, [left, right], emitChecked(code, operation, left.parts[0], right.parts[0], type)),
  };
}

function rejectZero(code: Code, { type, parts }: Operand, condition: 'DIVIDE_BY_ZERO' | 'REMAINDER_BY_ZERO'): void {
  const [first] = parts;
  const isZero = isFloating(type)
    ? floatsLike(first).eq(first, floatsLike(first).const(0))
    : integersLike(first).eqz(parts.reduce((low, high) => i64.or(low, high)));
  code.rejectIf(isZero, [], () => sparkError(condition, {}));
}

export function implementDivide(call: Call): Emitted {
  return {
    emit(code, left, right) {
      rejectZero(code, right, 'DIVIDE_BY_ZERO');
      if (call.type.kind === 'double') return f64.div(left.parts[0], right.parts[0]);
      return emitDecimalQuotient(code, [left, right], targetOf(code, call, [left, right]));
    },
  };
}

export function implementIntegralDivide(call: Call): Emitted {
  return {
    emit(code, ...operands) {
      rejectZero(code, operands[1], 'DIVIDE_BY_ZERO');
      if (operands[0].type.kind === 'decimal') {
        // Spark keeps the low 64 bits of any quotient that is a decimal.
        const target = targetOf(code, call, operands, decimalType(MAX_DECIMAL_PRECISION, 0));
        return emitDecimalQuotient(code, operands, target, TOWARD_ZERO)[0];
      }
      const [dividend, divisor] = operands.map(({ parts }) => toLong(parts[0]));
      // The least long divided by -1 would trap, so -1 never gets to the division.
      const isMinusOne = code.let(i64.eq(divisor, i64.const(-1)));
      const value = select(
        isMinusOne,
        negate(dividend),
        i64.div_s(dividend, select(isMinusOne, i64.const(1), divisor)),
      );
      const overflowed = i32.and(isMinusOne, i64.eq(dividend, i64.const(LEAST_LONG)));
      return checkOverflow(code, call, operands, { value, overflowed });
    },
  };
}

function emitRemainder(code: Code, dividend: Wasm, divisor: Wasm): Wasm {
  if (dividend.type === 'f64') return code.call('floatingRemainder', 'f64', dividend, divisor);
  if (dividend.type !== 'f32') return integersLike(dividend).rem_s(dividend, divisor);
  return f32.demote_f64(emitRemainder(code, f64.promote_f32(dividend), f64.promote_f32(divisor)));
}

/** For `%` and `pmod`. */
export function implementRemainder(call: Call): Emitted {
  const positive = call.name === 'pmod';
  return {
    emit(code, left, right) {
      rejectZero(code, right, 'REMAINDER_BY_ZERO');
      if (call.type.kind === 'decimal')
        return emitDecimalRemainder(code, [left, right], targetOf(code, call, [left, right]), positive);
      const [divisor] = right.parts;
      const remainder = code.let(emitRemainder(code, left.parts[0], divisor));
      if (!positive) return remainder;
      const [floats, integers] = [floatsLike(divisor), integersLike(divisor)];
      const isBelowZero = isFloating(call.type) ? floats.lt(remainder, floats.const(0)) : isNegative(toLong(remainder));
      const raised = (isFloating(call.type) ? floats : integers).add(remainder, divisor);
      code.if(isBelowZero, () => code.set(remainder, emitRemainder(code, raised, divisor)));
      return remainder;
    },
  };
}

/** For `negative` and `abs`. */
export function implementSignChange(call: Call): Emitted {
  const { type } = call;
  const always = call.name === 'negative';
  if (isFloating(type)) return { cheap: true, emit: (_, { parts: [a] }) => floatsLike(a)[always ? 'neg' : 'abs'](a) };
  return {
    cheap: type.kind === 'decimal',
    emit(code, operand) {
      const parts = operand.parts.map(toLong);
      const flips = always ? i32.const(1) : isNegative(parts[parts.length - 1]);
      const changed = negateParts(code, parts).map((negated, i) => code.let(select(flips, negated, parts[i])));
      if (type.kind === 'decimal') return changed;
      const leastLong = { value: changed[0], overflowed: i64.eq(parts[0], i64.const(LEAST_LONG)) };
      return checkOverflow(code, call, [operand], type.kind === 'long' ? leastLong : narrow(code, changed[0], type));
    },
  };
}
