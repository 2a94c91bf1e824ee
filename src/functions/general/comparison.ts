import type { Code } from '../../codegen/code.js';
import type { Implementation } from '../../codegen/implementation.js';
import { floatsLike, i32, i64, integersLike, select, type Wasm } from '../../codegen/instructions.js';
import { type Operand, validOf } from '../../codegen/operand.js';
import { bothFlags, validityOf } from '../../columns/flags.js';
import { encodeRows } from '../../columns/row-encoding.js';
import { storageOf } from '../../columns/storage.js';
import { flatVector, type Vector } from '../../columns/vector.js';
import { VIEW_BYTES } from '../../columns/view-layout.js';
import { sparkError } from '../../errors/spark-error.js';
import type { Arena } from '../../memory/arena.js';
import type { Call, Expression } from '../../plan/expression.js';
import { and, compare, type Comparison } from '../../plan/predicates.js';
import { floorDivide } from '../../types/calendar.js';
import {
  BOOLEAN,
  containsType,
  type DataType,
  isIntegral,
  isNested,
  isNumeric,
  isOrderable,
} from '../../types/data-type.js';
import { powerOfTen } from '../../types/decimal.js';
import { quoteType } from '../../types/type-names.js';
import { operandMismatch, unifyForComparison } from '../coercion.js';
import type { CallSite, ScalarFunction } from '../definition.js';

/** As in Spark, NaN equals itself. */
export function emitEqual(code: Code, left: Operand, right: Operand): Wasm {
  const [[a, a2], [b, b2]] = [left.parts, right.parts];
  switch (storageOf(left.type)) {
    case 'f32':
    case 'f64': {
      const { eq, ne } = floatsLike(a);
      return i32.or(eq(a, b), i32.and(ne(a, a), ne(b, b)));
    }
    case 'i128':
      return i32.and(i64.eq(a, b), i64.eq(a2, b2));
    case 'view': {
      const equal = code.let(i32.eq(a2, b2));
      code.if(equal, () => code.set(equal, code.call('bytesEqual', 'i32', a, b, a2)));
      return equal;
    }
    default:
      return integersLike(a).eq(a, b);
  }
}

/** As in Spark, NaN is greater than any other number. */
export function emitLess(code: Code, left: Operand, right: Operand): Wasm {
  const [[a, a2], [b, b2]] = [left.parts, right.parts];
  switch (storageOf(left.type)) {
    case 'f32':
    case 'f64': {
      const { eq, ge } = floatsLike(a);
      return i32.and(eq(a, a), i32.eqz(ge(a, b)));
    }
    case 'i128':
      return select(i64.eq(a2, b2), i64.lt_u(a, b), i64.lt_s(a2, b2));
    case 'view':
      return i32.lt_s(code.call('compareBytes', 'i32', a, a2, b, b2), i32.const(0));
    default:
      return integersLike(a).lt_s(a, b);
  }
}

const EMITTERS: Record<Exclude<Comparison, '<=>'>, typeof emitEqual> = {
  '=': emitEqual,
  '<': emitLess,
  '>': (code, left, right) => emitLess(code, right, left),
  '<=': (code, left, right) => i32.eqz(emitLess(code, right, left)),
  '>=': (code, left, right) => i32.eqz(emitLess(code, left, right)),
};

/** Bit 0 stands for less, bit 1 for equal and bit 2 for greater. */
const ACCEPTED: Record<Comparison, number> = { '<': 1, '=': 2, '<=>': 2, '<=': 3, '>': 4, '>=': 6 };

/** Compares two columns of any type by their row encoding. */
export function compareEncoded(operator: Comparison, sides: readonly Vector[], rows: number, scratch: Arena): Vector {
  const [left, right] = sides.map((side) => encodeRows([side], rows, scratch).values);
  const flags = scratch.allocate(rows);
  scratch.heap.kernels.compareColumns(flags, left, right, VIEW_BYTES, ACCEPTED[operator], rows);
  if (operator === '<=>') return flatVector(BOOLEAN, rows, flags);
  const [leftValid, rightValid] = sides.map((side) => validityOf(side, rows, scratch));
  return flatVector(BOOLEAN, rows, flags, bothFlags(leftValid, rightValid, rows, scratch));
}

function implement(operator: Comparison, { args }: Call): Implementation {
  if (isNested(args[0].type))
    return {
      batch:
        ({ scratch }) =>
        (sides, rows) =>
          compareEncoded(operator, sides, rows, scratch),
    };
  const cheap = storageOf(args[0].type) !== 'view';
  if (operator !== '<=>') return { cheap, emit: EMITTERS[operator] };
  return {
    cheap,
    emitWithNulls(code, lazyArgs) {
      const [left, right] = lazyArgs.map((arg) => arg.emit());
      const equal = code.let(i32.eq(validOf(left), validOf(right)));
      code.if(i32.and(validOf(left), validOf(right)), () => code.set(equal, emitEqual(code, left, right)));
      return { type: BOOLEAN, parts: [equal] };
    },
  };
}

/** Calendar intervals have no order, but they can be equal. Maps and variants have neither. */
export function requireComparable(type: DataType, need: 'order' | 'equality', site: CallSite): void {
  if (need === 'order' ? isOrderable(type) : !containsType(type, ({ kind }) => kind === 'map' || kind === 'variant'))
    return;
  throw sparkError(
    'DATATYPE_MISMATCH.INVALID_ORDERING_TYPE',
    { sqlExpr: site.text, dataType: quoteType(type) },
    site.origin,
  );
}

export function resolveComparison(
  operator: Comparison,
  left: Expression,
  right: Expression,
  site: CallSite,
): Expression {
  const isOrdered = ACCEPTED[operator] !== ACCEPTED['='];
  const types = [left.type, right.type];
  // Without ANSI mode a boolean can equal a number, but it is never less or greater than one.
  if (isOrdered && types.some(isNumeric) && types.some(({ kind }) => kind === 'boolean'))
    throw operandMismatch(left.type, right.type, site);
  const sides = unifyForComparison(left, right, site);
  requireComparable(sides[0].type, isOrdered ? 'order' : 'equality', site);
  return compare(operator, ...sides);
}

/** Before it names the column, Spark rounds a decimal literal that an integer is ordered against. */
function sideTexts(operator: Comparison, texts: readonly string[], sides: readonly Expression[]): string[] {
  return sides.map((side, i) => {
    const isOrdered = ACCEPTED[operator] !== ACCEPTED['='] && isIntegral(sides[1 - i].type);
    if (!isOrdered || side.kind !== 'literal' || side.type.kind !== 'decimal' || side.value === null) return texts[i];
    const sign = (operator === '>' || operator === '<=') === (i === 1) ? 1n : -1n;
    return String(sign * floorDivide(sign * (side.value as bigint), powerOfTen(side.type.scale)));
  });
}

function comparison<const Name extends Comparison>(name: Name, doc: string): ScalarFunction & { name: Name } {
  return {
    name,
    aliases: name === '=' ? ['=='] : [],
    parameters: ['left', 'right'],
    doc,
    display: (args, _, operands) => `(${sideTexts(name, args, operands).join(` ${name} `)})`,
    resolve: ([left, right], site) => resolveComparison(name, left, right, site),
    implement: (call) => implement(name, call),
  };
}

export const comparisons = [
  comparison('=', 'Whether two values are equal.'),
  comparison('<=>', 'Whether two values are equal or both null. It is never null.'),
  comparison('<', 'Whether the left value is less than the right.'),
  comparison('<=', 'Whether the left value is at most the right.'),
  comparison('>', 'Whether the left value is greater than the right.'),
  comparison('>=', 'Whether the left value is at least the right.'),
  {
    name: 'equal_null',
    parameters: ['left', 'right'],
    doc: 'The same as `<=>`.',
    resolve: ([left, right], site) => resolveComparison('<=>', left, right, site),
  },
  {
    name: 'between',
    parameters: ['value', 'low', 'high'],
    doc: 'Whether a value is from `low` to `high`, both included.',
    resolve: ([value, low, high], site) =>
      and(resolveComparison('>=', value, low, site), resolveComparison('<=', value, high, site)),
  },
] as const satisfies readonly ScalarFunction[];
