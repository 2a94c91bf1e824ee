import type { ConditionTable } from '../condition.js';

/** The encodings of text files. */
export const textEncodingConditions = {
  UNMAPPABLE_CHARACTER: {
    sqlState: '22021',
    message: 'The character {character} cannot be written in {encoding}. Set the option "encoding" to UTF-8.',
  },
} as const satisfies ConditionTable;
