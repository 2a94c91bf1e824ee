import { daysFromValidCivil, MICROSECONDS_PER, splitLocalTime } from './calendar.js';
import { fitting } from './parse-number.js';
import { isTimeZone, toInstant, toLocalMicroseconds } from './time-zone.js';

/** A whole date may be followed by anything, after a space or a `T`. */
const DATE = /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T].*)?)?)?$/s;
const DATE_AND_REST = /^([+-]?\d{4,6})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](.+))?)?)?$/s;
/** A zone may follow the seconds. */
const TIME = /^(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?([^\d.].*)?)?)?$/s;

function daysOf([, year, month = '1', day = '1']: RegExpExecArray): number | undefined {
  return daysFromValidCivil(Number(year), Number(month), Number(day));
}

export function parseDate(text: string): number | undefined {
  const match = DATE.exec(text);
  const days = match ? daysOf(match) : undefined;
  return days !== undefined && days === (days | 0) ? days : undefined;
}

/** The microseconds that the digits after a point stand for. Finer ones are dropped. */
export function fractionMicroseconds(digits: string): number {
  return Number(digits.slice(0, 6).padEnd(6, '0'));
}

interface WrittenTime {
  /** Missing where the text is only a time of day. */
  readonly days?: number;
  readonly time: bigint;
  readonly zone?: string;
}

function parseTimeOfDay(text: string): WrittenTime | undefined {
  const match = TIME.exec(text);
  if (!match) return undefined;
  const [hours, minutes, seconds] = [Number(match[1]), Number(match[2] ?? 0), Number(match[3] ?? 0)];
  const zone = (match[5] as string | undefined)?.trim();
  if (hours > 23 || minutes > 59 || seconds > 59 || (zone !== undefined && !isTimeZone(zone))) return undefined;
  return { time: BigInt((hours * 3600 + minutes * 60 + seconds) * 1e6 + fractionMicroseconds(match[4] ?? '')), zone };
}

function parseWrittenTime(text: string): WrittenTime | undefined {
  const match = DATE_AND_REST.exec(text);
  if (!match) return /^T|^\d+:/.test(text) ? parseTimeOfDay(text.replace(/^T/, '')) : undefined;
  const days = daysOf(match);
  const time = match[4] ? parseTimeOfDay(match[4]) : { time: 0n };
  return days === undefined || !time ? undefined : { days, time: time.time, zone: time.zone };
}

/** A time of day alone is today's. */
export function parseTimestamp(text: string, timeZone: () => string): bigint | undefined {
  const written = parseWrittenTime(text);
  if (!written) return undefined;
  const zone = written.zone ?? timeZone();
  const days = written.days ?? splitLocalTime(toLocalMicroseconds(BigInt(Date.now()) * 1000n, zone)).days;
  return fitting(toInstant(BigInt(days) * MICROSECONDS_PER.day + written.time, zone), 64);
}

/** A zone in the text must be valid, and is then ignored. */
export function parseLocalTimestamp(text: string): bigint | undefined {
  const written = parseWrittenTime(text);
  if (written?.days === undefined) return undefined;
  return fitting(BigInt(written.days) * MICROSECONDS_PER.day + written.time, 64);
}
