// Casts from and to strings.
import type { Implementation } from '../../codegen/implementation.js';
import { type SparkError, sparkError } from '../../errors/spark-error.js';
import type { Call } from '../../plan/expression.js';
import { decimalType, isIntegral, MAX_DECIMAL_PRECISION } from '../../types/data-type.js';
import { formatDecimalAsJava } from '../../types/format-number.js';
import { formatValue } from '../../types/format-value.js';
import { parseDecimal } from '../../types/parse-number.js';
import { parseValue } from '../../types/parse-value.js';
import { quoteType } from '../../types/type-names.js';
import type { Value } from '../../types/value.js';
import { tooManyDigits } from '../numbers/overflow.js';
import { perRow } from '../per-row.js';
import { invalidInput, reject, zoneOf } from './cast-errors.js';
import { isAnsiInterval } from './cast-rules.js';

const NUMBER = /^[+-]?(?=\.?\d)\d*(?:\.\d*)?(?:[eE][+-]?\d{1,9})?$/;

function unreadable(cast: Call, text: string): SparkError {
  const number = text.trim();
  if (cast.type.kind !== 'decimal' || !NUMBER.test(number)) return invalidInput(cast, text);
  return parseDecimal(number, decimalType(MAX_DECIMAL_PRECISION, 0)) === undefined
    ? sparkError('NUMERIC_OUT_OF_SUPPORTED_RANGE', { value: number })
    : tooManyDigits('cast', number, cast.type);
}

function unreadableInterval({ type }: Call, text: string): SparkError {
  const example = formatValue(type.kind === 'yearMonthInterval' ? 0 : 0n, type, 'cast', () => 'UTC').split("'")[1];
  const parameters = { input: text, typeName: quoteType(type), example };
  return type.kind === 'yearMonthInterval'
    ? sparkError('INVALID_INTERVAL_FORMAT.UNMATCHED_FORMAT_STRING', parameters)
    : sparkError('INVALID_INTERVAL_FORMAT.UNMATCHED_FORMAT_STRING_WITH_NOTICE', parameters);
}

/** Without ANSI mode, an integer may have a fraction, which is dropped. */
function withoutFraction(text: string): string {
  const match = /^([\0- \x7f]*[+-]?)(\d*)\.\d*[\0- \x7f]*$/.exec(text);
  return match ? `${match[1]}0${match[2]}` : text;
}

export function parseForCast(cast: Call, text: string): Value {
  const { type, mode } = cast;
  const value = parseValue(mode === 'legacy' && isIntegral(type) ? withoutFraction(text) : text, type, zoneOf(cast));
  if (value !== undefined) return value;
  if (isAnsiInterval(type) && mode !== 'try') throw unreadableInterval(cast, text);
  return type.kind === 'calendarInterval' ? null : reject(cast, () => unreadable(cast, text));
}

export function implementCastFromString(cast: Call): Implementation {
  return perRow(cast, (text: string) => parseForCast(cast, text));
}

export function implementCastToString(cast: Call): Implementation {
  const [{ type }] = cast.args;
  if (type.kind === 'decimal' && cast.mode === 'legacy')
    return perRow(cast, (value: bigint) => formatDecimalAsJava(value, type.scale));
  return perRow(cast, (value) => formatValue(value, type, 'cast', zoneOf(cast)));
}
