import { expect, it } from 'vitest';
import { boundColumn, literal } from '../../src/plan/expression.js';
import { printExpression } from '../../src/plan/print-expression.js';
import * as T from '../../src/types/data-type.js';
import { resolveCall } from '../support/evaluate.js';

const money = T.decimalType(15, 2);

it.each([
  [money, literal(24, T.INTEGER), '(input[0] < 2400)'],
  [money, literal(500n, T.decimalType(38, 4)), '(input[0] < 5)'],
  [T.SHORT, literal(7n, T.LONG), '(input[0] < 7)'],
  [money, literal(505n, T.decimalType(4, 4)), '(cast(input[0] as decimal(17,4)) < 505)'],
  [T.BYTE, literal(128, T.INTEGER), '(cast(input[0] as int) < 128)'],
])('casts a column for a comparison only if the literal does not fit its type (%#)', (type, bound, printed) => {
  const { args } = resolveCall('<', [boundColumn(0, type), bound]);
  expect(`(${printExpression(args[0])} < ${args[1].value})`).toBe(printed);
});
