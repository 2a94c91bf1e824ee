import { sparkError } from '../../errors/spark-error.js';
import type { Expression } from '../../plan/expression.js';
import { BINARY, type DataType, STRING } from '../../types/data-type.js';
import type { Value } from '../../types/value.js';
import type { CallSite } from '../definition.js';

/** Functions that also work on bytes do so only when all their text arguments are binary. */
export function textTypeOf(...args: readonly Expression[]): DataType {
  return args.length > 0 && args.every(({ type }) => type.kind === 'binary') ? BINARY : STRING;
}

/** Spark's column names show the default of an argument that was left out. */
export function displayWithDefault(count: number, text: string): (args: readonly string[], name: string) => string {
  return (args, name) => `${name}(${(args.length < count ? [...args, text] : args).join(', ')})`;
}

export function constantOf(argument: Expression, inputName: string, site: CallSite): Value {
  const value = site.constantValue(argument);
  if (value !== undefined) return value;
  throw sparkError('DATATYPE_MISMATCH.NON_FOLDABLE_INPUT', { sqlExpr: site.text, inputName }, site.origin);
}
