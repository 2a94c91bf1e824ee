// Decimal arithmetic in generated code. Each operation is tried in 64 bits, whatever its types allow, and a row whose
// values are too large for that goes to a kernel. A test that the types make needless is not written.
import type { Code } from '../../codegen/code.js';
import type { Label } from '../../codegen/function-builder.js';
import { i32, i64, select, type Wasm } from '../../codegen/instructions.js';
import { type Operand, type Parts, partTypes } from '../../codegen/operand.js';
import { MAX_PRECISION_IN_64_BITS as LONG_DIGITS } from '../../columns/storage.js';
import { decimalType, type DecimalType } from '../../types/data-type.js';
import { asDecimalType, powerOfTen, wholeDigitsOf } from '../../types/decimal.js';
import { HALF_UP, WORK_BYTES } from './decimal-layout.js';
import {
  addWide,
  divideRounding,
  exceedsDigits,
  isNegative,
  isWiderThanLong,
  productMayBeLarge,
  signMask,
  toLong,
  toWide,
  wideExceedsDigits,
} from './integer-code.js';

/** The type of a result, and what to do when a condition shows that it has too many digits. */
export interface DecimalTarget {
  readonly type: DecimalType;
  rejectIf(condition: Wasm): void;
}

/** An unscaled value in a long, with the most digits that it can have. */
interface Small {
  readonly value: Wasm;
  readonly digits: number;
}

/** The 64-bit attempt at one operation. */
class FastPath {
  canGiveUp = false;

  constructor(
    private readonly code: Code,
    private readonly slowPath: Label,
  ) {}

  giveUpIf(condition: Wasm): void {
    this.canGiveUp = true;
    this.code.branch(this.slowPath, condition);
  }

  take({ type, parts }: Operand): Small {
    if (parts.length === 2) this.giveUpIf(isWiderThanLong(parts));
    return { value: toLong(parts[0]), digits: asDecimalType(type).precision };
  }

  /** With zeros appended. The result has at most 18 digits, so two of them can be added. */
  shifted({ value, digits }: Small, zeros: number): Wasm {
    if (digits + zeros > LONG_DIGITS) this.giveUpIf(exceedsDigits(value, Math.max(0, LONG_DIGITS - zeros)));
    return zeros === 0 ? value : this.code.let(i64.mul(value, i64.const(powerOfTen(zeros))));
  }

  /** Without its last digits. */
  rounded(value: Wasm, dropped: number, rounding = HALF_UP): Wasm {
    if (dropped === 0) return value;
    const divisor = this.shifted({ value: i64.const(1), digits: 1 }, dropped);
    return divideRounding(this.code, this.code.let(value), divisor, rounding);
  }
}

/** A call of one of the kernels, which all take two operands with their shifts, and one option. */
interface SlowPath {
  readonly kernel: 'addDecimals' | 'multiplyDecimals' | 'divideDecimals' | 'remainderOfDecimals';
  readonly operands: readonly Operand[];
  readonly shifts: readonly number[];
  readonly option: number;
  /** The most digits that the result can have. */
  readonly digits: number;
}

function emitEitherPath(code: Code, target: DecimalTarget, slow: SlowPath, fast: (path: FastPath) => Wasm): Parts {
  const { precision } = target.type;
  const canOverflow = slow.digits > precision;
  const result = partTypes(target.type).map((type) => code.local(type));
  const assign = (halves: Parts): void => result.forEach((part, i) => code.set(part, halves[i]));
  code.block((done) => {
    let needsKernel = false;
    code.block((slowPath) => {
      const path = new FastPath(code, slowPath);
      const value = code.let(fast(path));
      if (canOverflow && precision <= LONG_DIGITS) path.giveUpIf(exceedsDigits(value, precision));
      assign([value, signMask(value)]);
      code.branch(done);
      needsKernel = path.canGiveUp;
    });
    if (!needsKernel) return;
    const work = code.temporary(WORK_BYTES);
    const args = slow.operands.flatMap(({ parts }, i) => [...toWide(parts), i32.const(slow.shifts[i])]);
    code.perform(slow.kernel, work, ...args, i32.const(slow.option));
    const halves = [code.let(i64.load(work)), code.let(i64.load(work, 8))];
    if (canOverflow) target.rejectIf(wideExceedsDigits(code, halves, precision));
    assign(halves);
  });
  return result;
}

const typesOf = (operands: readonly Operand[]): DecimalType[] => operands.map(({ type }) => asDecimalType(type));

/** The zeros that bring both operands to the greater of their scales. */
function alignment([left, right]: readonly DecimalType[]): { scale: number; shifts: number[] } {
  const scale = Math.max(left.scale, right.scale);
  return { scale, shifts: [scale - left.scale, scale - right.scale] };
}

function takeShifted(path: FastPath, operands: readonly Operand[], shifts: readonly number[]): Wasm[] {
  return operands.map((operand, i) => path.shifted(path.take(operand), shifts[i]));
}

export function emitDecimalSum(code: Code, operands: readonly Operand[], target: DecimalTarget): Parts {
  const types = typesOf(operands);
  const { scale, shifts } = alignment(types);
  const dropped = scale - target.type.scale;
  const digits = Math.max(...types.map(wholeDigitsOf)) + 1 + target.type.scale;
  if (target.type.precision > LONG_DIGITS && dropped === 0 && shifts.every((shift) => shift === 0)) {
    // A sum that wraps around 128 bits still has more than 38 digits.
    const sum = addWide(code, toWide(operands[0].parts), toWide(operands[1].parts));
    if (digits > target.type.precision) target.rejectIf(wideExceedsDigits(code, sum, target.type.precision));
    return sum;
  }
  const slow = { kernel: 'addDecimals', operands, shifts, option: dropped, digits } as const;
  return emitEitherPath(code, target, slow, (path) =>
    path.rounded(i64.add(...takeShifted(path, operands, shifts)), dropped),
  );
}

export function emitDecimalProduct(code: Code, operands: readonly Operand[], target: DecimalTarget): Parts {
  const [left, right] = typesOf(operands);
  const dropped = left.scale + right.scale - target.type.scale;
  const exactDigits = left.precision + right.precision;
  const digits = dropped === 0 ? exactDigits : exactDigits - dropped + 1;
  const slow = { kernel: 'multiplyDecimals', operands, shifts: [0, 0], option: dropped, digits } as const;
  return emitEitherPath(code, target, slow, (path) => {
    const [a, b] = operands.map((operand) => path.take(operand).value);
    if (exactDigits > LONG_DIGITS) path.giveUpIf(productMayBeLarge(a, b));
    return path.rounded(i64.mul(a, b), dropped);
  });
}

/** The divisor is not zero. */
export function emitDecimalQuotient(
  code: Code,
  operands: readonly Operand[],
  target: DecimalTarget,
  rounding = HALF_UP,
): Parts {
  const [left, right] = typesOf(operands);
  const shift = target.type.scale - left.scale + right.scale;
  const shifts = [Math.max(0, shift), Math.max(0, -shift)];
  const digits = left.precision + shift + (shift < 0 ? 1 : 0);
  const slow = { kernel: 'divideDecimals', operands, shifts, option: rounding, digits } as const;
  return emitEitherPath(code, target, slow, (path) => {
    const [dividend, divisor] = takeShifted(path, operands, shifts);
    return divideRounding(code, dividend, divisor, rounding);
  });
}

/** The divisor is not zero. With `positive`, this is `pmod`. */
export function emitDecimalRemainder(
  code: Code,
  operands: readonly Operand[],
  target: DecimalTarget,
  positive: boolean,
): Parts {
  const types = typesOf(operands);
  const { scale, shifts } = alignment(types);
  const digits = positive ? wholeDigitsOf(types[1]) + scale : target.type.precision;
  const slow = { kernel: 'remainderOfDecimals', operands, shifts, option: Number(positive), digits } as const;
  return emitEitherPath(code, target, slow, (path) => {
    const [dividend, divisor] = takeShifted(path, operands, shifts);
    const remainder = code.let(i64.rem_s(dividend, divisor));
    if (!positive) return remainder;
    return select(i32.gt_u(isNegative(remainder), isNegative(divisor)), i64.add(remainder, divisor), remainder);
  });
}

const ONE: Operand = { type: decimalType(1, 0), parts: [i64.const(1)] };

/** A decimal or an integer at another scale, which may be negative here. */
export function emitRescale(code: Code, operand: Operand, target: DecimalTarget, rounding = HALF_UP): Parts {
  const { precision, scale } = asDecimalType(operand.type);
  const shift = target.type.scale - scale;
  const digits = shift < 0 ? Math.max(0, precision + shift) + 1 : precision + shift;
  if (shift === 0) {
    const halves = toWide(operand.parts);
    if (digits > target.type.precision) target.rejectIf(wideExceedsDigits(code, halves, target.type.precision));
    return halves.slice(0, partTypes(target.type).length).map((half) => code.let(half));
  }
  const shifts = [Math.max(0, shift), Math.max(0, -shift)];
  const slow = { kernel: 'divideDecimals', operands: [operand, ONE], shifts, option: rounding, digits } as const;
  return emitEitherPath(code, target, slow, (path) => {
    const small = path.take(operand);
    return shift < 0 ? path.rounded(small.value, -shift, rounding) : path.shifted(small, shift);
  });
}
