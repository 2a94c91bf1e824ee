import type { Origin } from '../../errors/origin.js';
import { type SparkError, sparkError } from '../../errors/spark-error.js';
import type { Term } from '../../plan/unresolved.js';
import { BYTE, type DataType, DOUBLE, FLOAT, INTEGER, LONG, SHORT } from '../../types/data-type.js';
import { sqlString } from '../../types/type-names.js';
import type { Cursor } from '../cursor.js';
import { checkedDecimalType } from '../data-types.js';
import { literal } from '../terms.js';

const SUFFIXED_INTEGERS = new Map([
  ['Y', { type: BYTE, bits: 8 }],
  ['S', { type: SHORT, bits: 16 }],
  ['L', { type: LONG, bits: 64 }],
]);
const LARGEST_FLOAT = 3.4028234663852886e38;

/** A minus sign belongs to the number, which makes -2147483648 an INT. */
export function atNumber(cursor: Cursor): boolean {
  return cursor.peek(cursor.peek().key === '-' ? 1 : 0).kind === 'number';
}

export function parseNumber(cursor: Cursor): Term {
  const start = cursor.position;
  const written = (cursor.accept('-') ? '-' : '') + cursor.next().value.toUpperCase();
  const origin = cursor.originFrom(start);
  const text = written.replace(/[A-Z]+$/, '');
  const suffix = written.slice(text.length);

  const integer = SUFFIXED_INTEGERS.get(suffix);
  if (integer) return suffixedInteger(text, integer.type, integer.bits, origin);
  if (suffix === 'BD') return decimal(text, origin);
  if (suffix === 'F') return floating(text, FLOAT, LARGEST_FLOAT, origin);
  if (suffix === 'D' || text.includes('E')) return floating(text, DOUBLE, Number.MAX_VALUE, origin);
  if (text.includes('.')) return decimal(text, origin);
  if (fits(text, 32)) return literal(Number(text) | 0, INTEGER, origin);
  return fits(text, 64) ? literal(BigInt(text), LONG, origin) : decimal(text, origin);
}

/** The rough test comes first, as BigInt is slow on a huge run of digits. */
function fits(text: string, bits: number): boolean {
  return Math.abs(Number(text)) <= 2 ** bits && BigInt.asIntN(bits, BigInt(text)) === BigInt(text);
}

function suffixedInteger(text: string, type: DataType, bits: number, origin: Origin): Term {
  if (fits(text, bits)) return literal(type === LONG ? BigInt(text) : Number(text) | 0, type, origin);
  const limit = 1n << BigInt(bits - 1);
  throw outOfRange(text, type, -limit, limit - 1n, origin);
}

function floating(text: string, type: DataType, largest: number, origin: Origin): Term {
  const value = Number(text);
  if (Math.abs(value) > largest) throw outOfRange(text, type, -largest, largest, origin);
  return literal(type === FLOAT ? Math.fround(value) : value, type, origin);
}

/** The narrowest type that keeps every written digit: 1.50 is a DECIMAL(3,2), and 0.001 a DECIMAL(3,3). */
function decimal(text: string, origin: Origin): Term {
  const [mantissa, exponent = '0'] = text.split('E');
  const [whole, fraction = ''] = mantissa.split('.');
  const digits = (whole + fraction).replace(/^-?0*/, '') || '0';
  const shift = Number(exponent) - fraction.length;
  const [zeros, scale] = [Math.max(shift, 0), Math.max(-shift, 0)];
  const type = checkedDecimalType(Math.max(digits.length + zeros, scale), scale, origin);
  const unscaled = BigInt(digits) * 10n ** BigInt(zeros);
  return literal(text.startsWith('-') ? -unscaled : unscaled, type, origin);
}

function outOfRange(
  text: string,
  type: DataType,
  minValue: number | bigint,
  maxValue: number | bigint,
  origin: Origin,
): SparkError {
  const parameters = { rawStrippedQualifier: text, typeName: sqlString(type), minValue, maxValue };
  return sparkError('INVALID_NUMERIC_LITERAL_RANGE', parameters, origin);
}
