// These tell grouping sets apart. The analyzer puts bits of the set's tag in their place, so they are never computed.
import { call } from '../../plan/expression.js';
import { BYTE, LONG } from '../../types/data-type.js';
import type { ScalarFunction } from '../definition.js';

export const groupings = [
  {
    name: 'grouping',
    parameters: ['key'],
    doc: "1 where the row's grouping set leaves the key out, and 0 where it groups by it.",
    resolve: (args, { origin }) => call('grouping', args, BYTE, { nullable: false, origin }),
  },
  {
    name: 'grouping_id',
    parameters: ['...keys'],
    doc: 'The `grouping` of every key as the bits of one number, the first key highest.',
    resolve: (args, { origin }) => call('grouping_id', args, LONG, { nullable: false, origin }),
  },
] as const satisfies readonly ScalarFunction[];
