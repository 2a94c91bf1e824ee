import { type Call, type Expression, isCall, literal, type Literal } from '../../plan/expression.js';
import { and, compare, type Comparison, isNotNull, isNull, or } from '../../plan/predicates.js';
import { BOOLEAN, type DataType, isNested } from '../../types/data-type.js';
import { sameType } from '../../types/type-names.js';
import { isComparison } from '../expression-traits.js';
import { callRule } from '../rule.js';
import { type ExactRange, exactRangeOf, isWidening } from '../widening.js';

/** Compares a column with a literal in the column's own type, which is cheaper and lets a scan skip rows by it. */
export const unwrapCasts = callRule('UnwrapCasts', (call) => {
  const [first] = call.args;
  if (call.name === 'cast') return !isNested(call.type) && sameType(first.type, call.type) ? first : call;
  if (!isComparison(call) && call.name !== 'in') return call;
  if (!isCall(first, 'cast') || !isWidening(first.args[0].type, first.type)) return call;
  const constants = call.args.slice(1);
  if (!constants.every(isFiniteLiteral)) return call;
  const [value] = first.args;
  const range = exactRangeOf(value.type) as ExactRange;
  const bounds = constants.map((constant) => neighboursOf(constant, range));
  if (isComparison(call) && call.name !== '=' && call.name !== '<=>')
    return unwrapOrder(call.name, value, bounds[0], range);
  const possible = bounds.filter(({ floor, ceiling }) => floor === ceiling && floor >= range.min && floor <= range.max);
  return unwrapEquality(
    call,
    value,
    possible.map(({ floor }) => literalOf(floor, value.type)),
  );
});

/** The nearest unscaled values of the narrow type at or below a constant, and at or above it. */
interface Neighbours {
  readonly floor: bigint;
  readonly ceiling: bigint;
}

function isFiniteLiteral(expression: Expression): expression is Literal {
  return expression.kind === 'literal' && (typeof expression.value === 'bigint' || Number.isFinite(expression.value));
}

function neighboursOf({ value, type }: Literal, { unit }: ExactRange): Neighbours {
  // Only integers are widened to a type that is held as a number, so there is no scale to mind.
  if (typeof value === 'number') return { floor: BigInt(Math.floor(value)), ceiling: BigInt(Math.ceil(value)) };
  const factor = (exactRangeOf(type) as ExactRange).unit / unit;
  const [quotient, remainder] = [(value as bigint) / factor, (value as bigint) % factor];
  return { floor: remainder < 0n ? quotient - 1n : quotient, ceiling: remainder > 0n ? quotient + 1n : quotient };
}

function literalOf(unscaled: bigint, type: DataType): Literal {
  return literal(type.kind === 'long' || type.kind === 'decimal' ? unscaled : Number(unscaled), type);
}

function unwrapOrder(operator: Comparison, value: Expression, bounds: Neighbours, range: ExactRange): Expression {
  const bound = operator === '<' || operator === '>=' ? bounds.ceiling : bounds.floor;
  if (bound >= range.min && bound <= range.max) return compare(operator, value, literalOf(bound, value.type));
  return unlessNull(value, bound > range.max === operator.startsWith('<'));
}

function unwrapEquality(call: Call, value: Expression, candidates: readonly Literal[]): Expression {
  if (candidates.length > 0) return { ...call, args: [value, ...candidates] };
  return call.name === '<=>' ? literal(false, BOOLEAN) : unlessNull(value, false);
}

/** The answer, or null where the value is null. */
function unlessNull(value: Expression, answer: boolean): Expression {
  if (!value.nullable) return literal(answer, BOOLEAN);
  const unknown = literal(null, BOOLEAN);
  return answer ? or(isNotNull(value), unknown) : and(isNull(value), unknown);
}
