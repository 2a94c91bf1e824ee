import { Evaluator } from '../../codegen/evaluator.js';
import type { Implementation } from '../../codegen/implementation.js';
import { readValues } from '../../columns/values.js';
import { sparkError } from '../../errors/spark-error.js';
import { withLocalWorkspace } from '../../memory/local-workspace.js';
import type { Call, Expression } from '../../plan/expression.js';
import { someNode } from '../../plan/expression-tree.js';
import type { Value } from '../../types/value.js';
import { casts } from '../casts/cast.js';
import type { CallSite, ScalarFunction } from '../definition.js';
import { arithmetic } from './arithmetic.js';

/** An argument that decides its call's type is needed before the registry can be, so only these are computed. */
const OPERATORS: readonly ScalarFunction[] = [...casts, ...arithmetic];

function implementationOf(call: Call): Implementation | undefined {
  return OPERATORS.find(({ name }) => name === call.name)?.implement?.(call);
}

/** The value of an argument that is made of literals, casts and arithmetic. */
export function constantArgument(argument: Expression, inputName: string, site: CallSite): Value {
  if (argument.kind === 'literal') return argument.value;
  if (someNode(argument, (node) => node.kind !== 'literal' && !(node.kind === 'call' && implementationOf(node))))
    throw sparkError('DATATYPE_MISMATCH.NON_FOLDABLE_INPUT', { sqlExpr: site.text, inputName }, site.origin);
  return withLocalWorkspace((workspace) => {
    const evaluate = new Evaluator((call) => implementationOf(call) as Implementation, workspace).column(argument, 0);
    return readValues(evaluate({ rows: 1, columns: [] }), 1, workspace.heap)[0];
  });
}
