// What the fields of a text mean together. Those that it lacks are those of 1970-01-01 00:00:00.
import { civilFromDays, daysFromValidCivil } from '../calendar.js';
import { MODIFIED_JULIAN_EPOCH } from './format.js';
import type { Fields } from './parse.js';

const agrees = (written: number | undefined, actual: number): boolean => written === undefined || written === actual;
const within = (value: number | undefined, least: number, most: number): boolean =>
  value === undefined || (value >= least && value <= most);

/** Undefined if there is no such day, or the fields contradict each other. */
export function resolveDays({ G: era, y, M: month, d: day, D: dayOfYear, g: julianDay }: Fields): number | undefined {
  if (era !== undefined && !within(y, 1, Infinity)) return undefined;
  const year = era === 1 && y !== undefined ? 1 - y : y;
  if (dayOfYear === undefined && julianDay === undefined) return daysFromValidCivil(year ?? 1970, month ?? 1, day ?? 1);
  const days =
    julianDay === undefined
      ? daysFromValidCivil(year ?? 1970, 1, 1)! + dayOfYear! - 1
      : julianDay - MODIFIED_JULIAN_EPOCH;
  const date = civilFromDays(days);
  const isInYear = agrees(julianDay === undefined ? (year ?? 1970) : year, date.year);
  return isInYear && agrees(month, date.month) && agrees(day, date.day) ? days : undefined;
}

function resolveHour({ H, k, K, h, a: half }: Fields): number | undefined {
  if (!within(H, 0, 23) || !within(k, 1, 24) || !within(K, 0, 11) || !within(h, 1, 12)) return undefined;
  const ofHalf = h === undefined ? K : h % 12;
  const hour = (k === undefined ? H : k % 24) ?? (ofHalf ?? 0) + (half === 2 ? 12 : 0);
  const isConsistent = agrees(H, hour) && agrees(K, hour % 12) && agrees(ofHalf, hour % 12);
  return isConsistent && agrees(half, hour < 12 ? 1 : 2) ? hour : undefined;
}

/** Microseconds since midnight. */
export function resolveTime(fields: Fields): number | undefined {
  const { m: minute = 0, s: second = 0, S: microsecond = 0 } = fields;
  const hour = resolveHour(fields);
  if (hour === undefined || !within(minute, 0, 59) || !within(second, 0, 59)) return undefined;
  return (hour * 3600 + minute * 60 + second) * 1e6 + microsecond;
}
