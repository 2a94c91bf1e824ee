import { unsupported } from '../errors/spark-error.js';
import { type Expression, literal } from '../plan/expression.js';
import type { DataType } from '../types/data-type.js';
import { quoteType, sameType } from '../types/type-names.js';
import type { CallSite } from './definition.js';

/** The narrowest type that holds both, if there is one. */
export function commonType(left: DataType, right: DataType, _site: CallSite): DataType | undefined {
  if (left.kind === 'null') return right;
  return right.kind === 'null' || sameType(left, right) ? left : undefined;
}

/** An implicit cast; the same expression if it has the type already. */
export function castTo(value: Expression, type: DataType, site: CallSite): Expression {
  if (sameType(value.type, type)) return value;
  if (value.type.kind === 'null') return literal(null, type);
  throw unsupported(`a cast from ${quoteType(value.type)} to ${quoteType(type)}`, site.origin);
}

/** The values, cast to their common type. */
export function unify(values: readonly Expression[], site: CallSite): Expression[] {
  const type = values.map((value) => value.type).reduce((left, right) => commonType(left, right, site) ?? left);
  return values.map((value) => castTo(value, type, site));
}

export function unifyForComparison(left: Expression, right: Expression, site: CallSite): [Expression, Expression] {
  return unify([left, right], site) as [Expression, Expression];
}

/** One argument of a call, implicitly cast to the type that the function takes. */
export function coerceArgument(args: readonly Expression[], index: number, type: DataType, site: CallSite): Expression {
  return castTo(args[index], type, site);
}
