// Spark's rules for the type of a column, from the text of its fields.
import {
  BOOLEAN,
  type DataType,
  DATE,
  decimalType,
  DOUBLE,
  INTEGER,
  isNumeric,
  LONG,
  MAX_DECIMAL_PRECISION,
  NULL,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
} from '../types/data-type.js';
import { type FieldRules, namedFloating, parseField, parsePlain, patternFor } from './parse-field.js';
import { plainNumber } from './spellings.js';

export interface InferenceRules extends FieldRules {
  readonly prefersDate: boolean;
  /** Whether a timestamp without an offset is a `TIMESTAMP_NTZ`. */
  readonly prefersNtz: boolean;
  readonly hasSchema: boolean;
}

const NUMBER = /^[+-]?(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
const CODE = /^0\d+$/;
const PLAIN_DATE = /^\d{4}-\d\d-\d\d$/;
/** Spark also takes a time of day for a timestamp, and puts today's date to it. */
const STARTS_WITH_DATE = /^\s*[+-]?\d{4,}-\d/;
/** Spark also takes `2F` and `7d` for doubles, as Java does. */
const ENDS_WITH_TYPE_LETTER = /[df]\s*$/i;

/** The narrowest type of one field. The null type stands for one that tells nothing. */
export function typeOfField(written: string, rules: InferenceRules): DataType {
  const { isAsSpark, decimalMark, datePattern, hasSchema } = rules;
  // With a schema, a word such as `n/a` is one malformed field, and says nothing about the others.
  if (hasSchema && !/\d/.test(written)) return NULL;
  if (datePattern) return timeType(written, rules) ?? STRING;
  const trimmed = isAsSpark ? written : written.trim();
  const text = decimalMark ? plainNumber(trimmed, decimalMark) : trimmed;
  if (text === undefined || (CODE.test(text) && !isAsSpark && !hasSchema)) return STRING;
  const isA = (type: DataType): boolean => parsePlain(text, type, rules) !== undefined;
  if (isA(INTEGER)) return INTEGER;
  if (isA(LONG)) return LONG;
  const precision = wholeNumberPrecision(text);
  if (precision <= MAX_DECIMAL_PRECISION) return decimalType(precision, 0);
  if (namedFloating(text, rules.floatingNames) !== undefined) return DOUBLE;
  if ((isAsSpark || !ENDS_WITH_TYPE_LETTER.test(text)) && isA(DOUBLE)) return DOUBLE;
  return timeType(text, rules) ?? (isA(BOOLEAN) ? BOOLEAN : STRING);
}

function timeType(text: string, rules: InferenceRules): DataType | undefined {
  const isA = (type: DataType, isPlausible: boolean): boolean =>
    (isPlausible || patternFor(type, rules) !== undefined) && parseField(text, type, rules) !== undefined;
  if (rules.prefersDate && isA(DATE, PLAIN_DATE.test(text))) return DATE;
  const mayBeTimestamp = rules.isAsSpark || STARTS_WITH_DATE.test(text);
  if (rules.prefersNtz && isA(TIMESTAMP_NTZ, mayBeTimestamp)) return TIMESTAMP_NTZ;
  return isA(TIMESTAMP, mayBeTimestamp) ? TIMESTAMP : undefined;
}

/** The digits of a number whose last digit counts ones, such as `12.` or `1.5e1`; otherwise infinity. */
function wholeNumberPrecision(text: string): number {
  const [, whole, fraction = '', exponent = '0'] = NUMBER.exec(text) ?? [];
  if (whole === undefined || fraction.length !== Number(exponent)) return Infinity;
  return Math.max(1, (whole + fraction).replace(/^0+/, '').length);
}

const TIME_KINDS: readonly string[] = ['date', 'timestampNtz', 'timestamp'];

export function isTime({ kind }: DataType): boolean {
  return TIME_KINDS.includes(kind);
}

/** The narrowest type that holds the fields of both. The null type stands for no field yet. */
export function widerType(left: DataType, right: DataType, { patterns }: Pick<FieldRules, 'patterns'>): DataType {
  if (left.kind === 'null') return right;
  if (right.kind === 'null' || (left.kind === right.kind && left.kind !== 'decimal')) return left;
  if (isNumeric(left) && isNumeric(right)) {
    if (left.kind === 'double' || right.kind === 'double') return DOUBLE;
    if (left.kind !== 'decimal' && right.kind !== 'decimal') return LONG;
    return decimalType(Math.max(precisionOf(left), precisionOf(right)), 0);
  }
  const [leftRank, rightRank] = [TIME_KINDS.indexOf(left.kind), TIME_KINDS.indexOf(right.kind)];
  // What matches the pattern of one type need not match that of the other.
  if (leftRank < 0 || rightRank < 0 || patterns[left.kind] !== patterns[right.kind]) return STRING;
  return leftRank > rightRank ? left : right;
}

function precisionOf(type: DataType): number {
  if (type.kind === 'decimal') return type.precision;
  return type.kind === 'integer' ? 10 : 20;
}
