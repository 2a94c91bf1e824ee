import { type Expression, literal } from '../../plan/expression.js';
import { callRule } from '../rule.js';

/** Drops the branches of a `CASE` that no row can take. */
export const simplifyConditionals = callRule('SimplifyConditionals', (call) => {
  if (call.name !== 'when') return call;
  const args: Expression[] = [];
  for (let i = 0; i < call.args.length; i += 2) {
    const branch = call.args.slice(i, i + 2);
    const [condition, value] = branch;
    if (!value || condition.kind !== 'literal') args.push(...branch);
    else if (condition.value === true) {
      args.push(value);
      break;
    }
  }
  if (args.length <= 1) return args[0] ?? literal(null, call.type);
  return args.length === call.args.length ? call : { ...call, args };
});
