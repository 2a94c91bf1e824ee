// What the aggregates of this folder ask of their arguments.
import { type SparkError, sparkError } from '../../errors/spark-error.js';
import { type AggregateCall, type Expression, literal, type Literal } from '../../plan/expression.js';
import type { DataType } from '../../types/data-type.js';
import type { Value } from '../../types/value.js';
import type { CallSite } from '../definition.js';

export function aggregateCall(
  name: string,
  args: readonly Expression[],
  type: DataType,
  { origin }: CallSite,
  nullable = true,
): AggregateCall {
  return { kind: 'aggregate', name, args, distinct: false, type, nullable, origin };
}

/** An argument that must be a constant, as a literal. */
export function constantOf(argument: Expression, inputName: string, site: CallSite): Literal {
  const value = site.constantValue(argument);
  if (value !== undefined) return literal(value, argument.type);
  throw sparkError('DATATYPE_MISMATCH.NON_FOLDABLE_INPUT', { sqlExpr: site.text, inputName }, site.origin);
}

/** The same, where it must not be null either. */
export function presentConstantOf(argument: Expression, exprName: string, site: CallSite): Literal {
  const constant = constantOf(argument, exprName, site);
  if (constant.value !== null) return constant;
  throw sparkError('DATATYPE_MISMATCH.UNEXPECTED_NULL', { sqlExpr: site.text, exprName }, site.origin);
}

export function outOfRange(exprName: string, valueRange: string, value: Value, site: CallSite): SparkError {
  const details = { sqlExpr: site.text, exprName, valueRange, currentValue: String(value) };
  return sparkError('DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE', details, site.origin);
}

/** Of an argument that `resolve` has made a literal. */
export function valueOf<V extends Value = number>(constant: Expression): V {
  return (constant as Literal).value as V;
}

/** Names a call as Spark does, with the defaults of the arguments from position `first` on. */
export function withDefaults(first: number, ...defaults: string[]): (args: readonly string[], name: string) => string {
  return (args, name) => `${name}(${[...args, ...defaults.slice(args.length - first)].join(', ')})`;
}
