import type { DataType } from '../../types/data-type.js';
import { parseValue } from '../../types/parse-value.js';
import type { Value } from '../../types/value.js';

/** How a file spells the floating-point values that are not numbers. */
export interface FloatingNames {
  readonly nan: string;
  readonly positiveInfinity: string;
  readonly negativeInfinity: string;
}

export interface FieldRules {
  readonly floatingNames: FloatingNames;
  readonly timeZone: string;
}

const INTEGER = /^[+-]?\d+$/;
/** Spark drops every comma from a decimal, and so reads 1,5 as 15. Here commas can only set off thousands. */
const DECIMAL = /^[+-]?(?:\d*|\d{1,3}(?:,\d{3})+)(?:\.\d*)?(?:e[+-]?\d+)?$/i;

/** The value of a field, or undefined if it has none of the type. CSV is stricter than a cast is. */
export function parseField(text: string, type: DataType, rules: FieldRules): Value | undefined {
  const cast = (accepted: string): Value | undefined => parseValue(accepted, type, () => rules.timeZone);
  switch (type.kind) {
    case 'boolean':
      return /^(?:true|false)$/i.test(text) ? cast(text) : undefined;
    case 'byte':
    case 'short':
    case 'integer':
    case 'long':
      return INTEGER.test(text) ? cast(text) : undefined;
    case 'decimal':
      return DECIMAL.test(text) ? cast(text.replaceAll(',', '')) : undefined;
    case 'float':
    case 'double':
      return namedFloating(text, rules.floatingNames) ?? (/\d|NaN|Infinity/.test(text) ? cast(text) : undefined);
    case 'timestampNtz':
      return /:\d+(?:\.\d*)?\s*[^\d\s.:]/.test(text) ? undefined : cast(text);
    default:
      return cast(text);
  }
}

export function namedFloating(text: string, names: FloatingNames): number | undefined {
  if (text === names.nan) return NaN;
  if (text === names.negativeInfinity) return -Infinity;
  return text === names.positiveInfinity ? Infinity : undefined;
}
