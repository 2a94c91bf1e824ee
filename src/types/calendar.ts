// The proleptic Gregorian calendar. Year 0 is 1 BC; months and days count from 1.
import { DAYS_BEFORE_EPOCH, DAYS_PER_CYCLE, YEARS_PER_CYCLE } from './calendar-layout.js';
import type { CalendarIntervalValue, Value } from './value.js';

export const SECONDS_PER_DAY = 86_400;
export const MICROSECONDS_PER = {
  second: 1_000_000n,
  minute: 60_000_000n,
  hour: 3_600_000_000n,
  day: 86_400_000_000n,
} as const;

export const NANOSECONDS_PER_MICROSECOND = 1000n;

interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

function daysBeforeYear(marchYear: number): number {
  return marchYear * 365 + Math.floor(marchYear / 4) - Math.floor(marchYear / 100) + Math.floor(marchYear / 400);
}

/** From March on, every five months have 153 days. */
function daysBeforeMonth(monthsSinceMarch: number): number {
  return Math.floor((153 * monthsSinceMarch + 2) / 5);
}

export function daysFromCivil(year: number, month: number, day: number): number {
  return daysBeforeYear(month < 3 ? year - 1 : year) + daysBeforeMonth((month + 9) % 12) + day - 1 - DAYS_BEFORE_EPOCH;
}

export function civilFromDays(days: number): CivilDate {
  const sinceYearZero = days + DAYS_BEFORE_EPOCH;
  // Dividing by the mean length of a year is right, or one short.
  let marchYear = Math.floor((sinceYearZero * YEARS_PER_CYCLE) / DAYS_PER_CYCLE);
  if (daysBeforeYear(marchYear + 1) <= sinceYearZero) marchYear++;
  const dayOfYear = sinceYearZero - daysBeforeYear(marchYear);
  const monthsSinceMarch = Math.floor((5 * dayOfYear + 2) / 153);
  return {
    year: monthsSinceMarch < 10 ? marchYear : marchYear + 1,
    month: ((monthsSinceMarch + 2) % 12) + 1,
    day: dayOfYear - daysBeforeMonth(monthsSinceMarch) + 1,
  };
}

export function daysInMonth(year: number, month: number): number {
  if (month !== 2) return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

/** The day's number, or undefined if there is no such day. */
export function daysFromValidCivil(year: number, month: number, day: number): number | undefined {
  const exists = month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
  return exists ? daysFromCivil(year, month, day) : undefined;
}

/** A day that the new month lacks becomes its last. */
export function addMonths(days: number, months: number): number {
  const date = civilFromDays(days);
  const total = date.year * 12 + date.month - 1 + months;
  const year = Math.floor(total / 12);
  const month = total - year * 12 + 1;
  return daysFromCivil(year, month, Math.min(date.day, daysInMonth(year, month)));
}

/** Division that rounds down, as times before 1970 need. The divisor is positive. */
export function floorDivide(dividend: bigint, divisor: bigint): bigint {
  return (dividend < 0n ? dividend - divisor + 1n : dividend) / divisor;
}

/** The day that a wall-clock time falls on, and the microseconds since its midnight. */
export function splitLocalTime(local: bigint): { days: number; time: bigint } {
  const days = floorDivide(local, MICROSECONDS_PER.day);
  return { days: Number(days), time: local - days * MICROSECONDS_PER.day };
}

/** Months, or microseconds, as the parts of a calendar interval. Every 24 hours become a day. */
export function asCalendarInterval(length: Value): CalendarIntervalValue {
  if (typeof length === 'number') return [length, 0, 0n];
  if (typeof length !== 'bigint') return length as CalendarIntervalValue;
  return [0, Number(length / MICROSECONDS_PER.day), length % MICROSECONDS_PER.day];
}
