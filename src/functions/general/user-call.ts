import type { ScalarCode } from '../../codegen/user-code.js';
import { internalError } from '../../errors/spark-error.js';
import type { Workspace } from '../../memory/workspace.js';
import { call } from '../../plan/expression.js';
import { codeOf } from '../../plan/user-code.js';
import type { DataType } from '../../types/data-type.js';
import type { AggregateFunction, ObjectFold } from '../definition.js';
import { internalFunction } from '../internal-function.js';

/** A call of a user's function. */
export const userCall = internalFunction('javascript', ({ code }) => ({
  batch: (workspace) => codeOf<ScalarCode>(code!).open(workspace),
}));

/** The code of a user's aggregate. As a `ScalarCode`, it makes results of saved states. */
export interface AggregateCode extends ScalarCode {
  readonly stateType: DataType;
  fold(workspace: Workspace): ObjectFold<unknown>;
}

/** A call of a user's aggregate function. */
export const userAggregate = {
  name: 'javascript_aggregate',
  parameters: ['...values'],
  resolve(): never {
    throw internalError('A call of an aggregator is made with its code.');
  },
  accumulate({ code: handle, args, type, origin }, stateOf) {
    const code = codeOf<AggregateCode>(handle!);
    const state = stateOf({
      name: `javascript@${handle!.id}`,
      inputs: args,
      state: [code.stateType],
      open: (workspace) => code.fold(workspace),
    });
    return call(userCall.name, state, type, { code: handle, nullable: true, origin });
  },
} as const satisfies AggregateFunction;
