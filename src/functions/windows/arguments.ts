import { sparkError } from '../../errors/spark-error.js';
import { type Expression, literal, type Literal } from '../../plan/expression.js';
import { quoteName } from '../../types/type-names.js';
import type { CallSite } from '../definition.js';

export function refuseWithoutWindow(_: readonly Expression[], { text }: CallSite): never {
  throw sparkError('WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE', { funcName: text });
}

export function requireConstant(argument: Expression, name: string, site: CallSite): Literal {
  const value = site.constantValue(argument);
  if (value !== undefined && value !== null) return literal(value, argument.type);
  throw sparkError('DATATYPE_MISMATCH.NON_FOLDABLE_INPUT', { sqlExpr: site.text, inputName: quoteName(name) });
}

export function requirePositive(argument: Expression, name: string, site: CallSite): Literal {
  const constant = requireConstant(argument, name, site);
  const currentValue = constant.value as number;
  if (currentValue > 0) return constant;
  const details = { sqlExpr: site.text, exprName: quoteName(name), valueRange: '(0, 2147483647]', currentValue };
  throw sparkError('DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE', details);
}
