import { type Expression, isCall, type Literal } from '../../plan/expression.js';
import { callRule } from '../rule.js';

/** A field of a struct that is made on the spot is just that field's value. */
export const simplifyStructs = callRule('SimplifyStructs', (call) => {
  const [struct, index] = call.args;
  return call.name === 'struct_field' && isCall(struct, 'struct')
    ? struct.args[(index as Literal).value as number]
    : call;
});

/** Whether it only gathers columns, which costs nothing however often it is done. */
export function isStructOfColumns(expression: Expression): boolean {
  return (
    isCall(expression, 'struct') && expression.args.every((arg) => arg.kind === 'attribute' || isStructOfColumns(arg))
  );
}
