import { BOOLEAN, type DataType, DATE, decimalType, MAX_DECIMAL_PRECISION, STRING, TIMESTAMP } from '../data-type.js';
import type { Value } from '../value.js';
import { decimalNode, numberNode, type VariantScalar } from './node.js';

const NUMBER = /^[+-]?[\d,]*(?:\.(\d*))?(?:e([+-]?\d+))?$/i;

/**
 * The scalar that a text of CSV or XML looks like: an integer, a decimal, a date, a timestamp, a boolean or a string.
 * `read` is the format's own reading of the text as a type.
 */
export function guessNode(text: string, read: (type: DataType) => Value | undefined): VariantScalar {
  const number = NUMBER.exec(text);
  const scale = number ? Math.max(0, (number.at(1)?.length ?? 0) - Number(number.at(2) ?? 0)) : Infinity;
  const unscaled = scale <= MAX_DECIMAL_PRECISION ? read(decimalType(MAX_DECIMAL_PRECISION, scale)) : undefined;
  if (typeof unscaled === 'bigint')
    return /^[+-]?\d+$/.test(text) ? numberNode(String(unscaled)) : decimalNode(unscaled, scale);
  if (number) return { type: STRING, value: text };
  for (const type of /\d:\d/.test(text) ? [TIMESTAMP] : [DATE, TIMESTAMP, BOOLEAN]) {
    const value = read(type);
    if (value !== undefined && value !== null) return { type, value };
  }
  return { type: STRING, value: text };
}
