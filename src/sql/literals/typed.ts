import type { Settings } from '../../config/settings.js';
import type { Origin } from '../../errors/origin.js';
import { sparkError, unsupported } from '../../errors/spark-error.js';
import type { Term } from '../../plan/unresolved.js';
import { BINARY, type DataType, DATE, TIMESTAMP, TIMESTAMP_NTZ } from '../../types/data-type.js';
import { parseValue } from '../../types/parse-value.js';
import { toInstant, toLocalMicroseconds } from '../../types/time-zone.js';
import type { Value } from '../../types/value.js';
import { defaultTimestampType } from '../data-types.js';
import type { Parser } from '../parser.js';
import { literal } from '../terms.js';
import { intervalOfUnits, MICROSECONDS_PER_DAY } from './intervals.js';
import { parseSingleString } from './strings.js';

interface LiteralType {
  readonly example: string;
  /** Undefined for text that is no such value. */
  read(text: string, origin: Origin, settings: Settings): Term | undefined;
}

const EXAMPLE_TIMESTAMP = '2024-12-31 23:59:59';
const ZONE_AFTER_TIME = /^[^:]*:[\d:.]*\s*[^\d:.\s]/;
const DAYS_FROM_TODAY = new Map([
  ['yesterday', -1],
  ['today', 0],
  ['tomorrow', 1],
]);

const LITERAL_TYPES = new Map<string, LiteralType>([
  ['DATE', { example: '2024-12-31', read: (...args) => readMoment(DATE, ...args) }],
  ['TIMESTAMP', { example: EXAMPLE_TIMESTAMP, read: readTimestamp }],
  ['TIMESTAMP_LTZ', { example: EXAMPLE_TIMESTAMP, read: (...args) => readMoment(TIMESTAMP, ...args) }],
  ['TIMESTAMP_NTZ', { example: EXAMPLE_TIMESTAMP, read: (...args) => readMoment(TIMESTAMP_NTZ, ...args) }],
  ['INTERVAL', { example: '1 day 2 hours', read: intervalOfUnits }],
  ['X', { example: 'CAFE', read: readHex }],
]);

export function isLiteralType(name: string): boolean {
  return LITERAL_TYPES.has(name);
}

/** A word and a string, such as `DATE '2024-12-31'`. */
export function parseTypedLiteral(parser: Parser): Term {
  const { value: name, start } = parser.next();
  const text = parseSingleString(parser);
  const origin = parser.originFrom(start);
  const typeName = name.toUpperCase();
  if (typeName === 'TIME') throw unsupported('the type TIME', origin);
  const type = LITERAL_TYPES.get(typeName);
  if (!type) {
    const supportedTypes = [...LITERAL_TYPES.keys()].join(', ');
    throw sparkError('UNSUPPORTED_TYPED_LITERAL', { unsupportedType: `"${typeName}"`, supportedTypes }, origin);
  }
  const term = type.read(text, origin, parser.settings);
  if (term) return term;
  const parameters = { value: `'${text}'`, valueType: `"${typeName}"`, example: `${typeName} '${type.example}'` };
  throw sparkError('INVALID_TYPED_LITERAL', parameters, origin);
}

function readHex(text: string, origin: Origin): Term | undefined {
  if (/[^\da-f]/i.test(text)) return undefined;
  return literal(new Uint8Array(Buffer.from(text.length % 2 ? `0${text}` : text, 'hex')), BINARY, origin);
}

/** Text that names a zone is an instant, whatever TIMESTAMP stands for. */
function readTimestamp(text: string, origin: Origin, settings: Settings): Term | undefined {
  return readMoment(ZONE_AFTER_TIME.test(text) ? TIMESTAMP : defaultTimestampType(settings), text, origin, settings);
}

function readMoment(type: DataType, text: string, origin: Origin, settings: Settings): Term | undefined {
  const value =
    namedMoment(text.trim().toLowerCase(), type, settings) ?? parseValue(text, type, () => settings.timeZone);
  return value === undefined ? undefined : literal(value, type, origin);
}

/** `epoch`, `now`, `today`, `yesterday` and `tomorrow`, which are fixed when the statement is parsed. */
function namedMoment(name: string, type: DataType, settings: Settings): Value | undefined {
  if (name === 'epoch') return type === DATE ? 0 : 0n;
  const offset = name === 'now' ? 0 : DAYS_FROM_TODAY.get(name);
  if (offset === undefined) return undefined;
  const now = BigInt(Date.now()) * 1000n;
  const localNow = toLocalMicroseconds(now, settings.timeZone);
  const day = localNow / MICROSECONDS_PER_DAY + BigInt(offset);
  if (type === DATE) return Number(day);
  if (name === 'now') return type === TIMESTAMP ? now : localNow;
  const midnight = day * MICROSECONDS_PER_DAY;
  return type === TIMESTAMP ? toInstant(midnight, settings.timeZone) : midnight;
}
