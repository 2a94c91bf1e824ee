import { call, type Call, type Expression } from '../plan/expression.js';
import type { DataType } from '../types/data-type.js';
import { coerceArgument } from './coercion.js';
import type { CallSite } from './definition.js';

/** A call whose arguments are cast to the types at their positions. The last type stands for any further ones. */
export function coercedCall(
  name: string,
  args: readonly Expression[],
  types: readonly DataType[],
  result: DataType,
  site: CallSite,
): Call {
  const coerced = args.map((_, i) => coerceArgument(args, i, types[Math.min(i, types.length - 1)], site));
  return call(name, coerced, result, { origin: site.origin });
}
