import { type Call, type Expression, FALSE, literal, TRUE } from '../../plan/expression.js';
import { compare, isNull } from '../../plan/predicates.js';
import { isLiteral, strictArguments } from '../expression-traits.js';
import { callRule } from '../rule.js';

/** Uses what is known to be null, and what is known not to be. */
export const simplifyNulls = callRule('SimplifyNulls', (call) => {
  const [first, second] = call.args;
  switch (call.name) {
    case 'isnull':
      return first.nullable ? call : FALSE;
    case 'isnotnull':
      return first.nullable ? call : TRUE;
    case '<=>':
      if (isLiteral(second, null)) return isNull(first);
      return first.nullable || second.nullable ? call : compare('=', first, second);
    case 'coalesce':
      return simplifyCoalesce(call);
    default:
      return call.args.some(isNullLiteral) && strictArguments(call).some(isNullLiteral)
        ? literal(null, call.type)
        : call;
  }
});

function isNullLiteral(expression: Expression): boolean {
  return isLiteral(expression, null);
}

function simplifyCoalesce(call: Call): Expression {
  const reached = call.args.findIndex(({ nullable }) => !nullable) + 1 || call.args.length;
  const args = call.args.slice(0, reached).filter((arg) => !isNullLiteral(arg));
  // The call may be known to have a value where its last argument is not.
  if (!call.nullable && args.every(({ nullable }) => nullable)) return call;
  if (args.length <= 1) return args[0] ?? literal(null, call.type);
  return args.length === call.args.length ? call : { ...call, args };
}
