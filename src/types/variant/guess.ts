import { BOOLEAN, type DataType, DATE, STRING, TIMESTAMP } from '../data-type.js';
import type { Value } from '../value.js';
import { numberNode, type VariantScalar } from './node.js';

/**
 * The scalar that a text of CSV or XML looks like: an integer, a decimal, a date, a timestamp, a boolean or a string.
 * `read` is the format's own reading of the text as a type.
 */
export function guessNode(text: string, read: (type: DataType) => Value | undefined): VariantScalar {
  const number = /^[+-]?\d+(?:\.\d+)?$/.test(text) ? numberNode(text.replace('+', '')) : undefined;
  if (number) return number.type.kind === 'double' ? { type: STRING, value: text } : number;
  for (const type of /\d:\d/.test(text) ? [TIMESTAMP] : [DATE, TIMESTAMP, BOOLEAN]) {
    const value = read(type);
    if (value !== undefined && value !== null) return { type, value };
  }
  return { type: STRING, value: text };
}
