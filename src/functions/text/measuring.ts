import type { Emitted } from '../../codegen/implementation.js';
import { i32 } from '../../codegen/instructions.js';
import { INTEGER } from '../../types/data-type.js';
import { coercedCall } from '../coerced-call.js';
import type { Defined, ScalarFunction } from '../definition.js';
import { textTypeOf } from './arguments.js';
import { lengthOf } from './bytes.js';

function measure<const Name extends string>(name: Name, doc: string, emit: Emitted['emit']): Defined<Name, ['str']> {
  return {
    name,
    parameters: ['str'],
    doc,
    resolve: (args, site) => coercedCall(name, args, [textTypeOf(...args)], INTEGER, site),
    implement: () => ({ emit }),
  };
}

export const measuring = [
  {
    ...measure('length', 'The characters in a string, or the bytes in a binary value.', lengthOf),
    aliases: ['len', 'char_length', 'character_length'],
  },
  measure('octet_length', 'The bytes in a string or a binary value.', (_, { parts }) => parts[1]),
  measure('bit_length', 'The bits in a string or a binary value.', (_, { parts }) => i32.mul(parts[1], i32.const(8))),
] as const satisfies readonly ScalarFunction[];
