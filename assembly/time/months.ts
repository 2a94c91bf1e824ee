// The two ways in which Spark counts the months between two times.
import { dayOfMonth, lastDayOfMonth, monthOf, yearOf } from './calendar';

const SECONDS_PER_DAY = 86_400;

function monthsApart(end: i64, start: i64): i64 {
  return (i64(yearOf(end)) - yearOf(start)) * 12 + monthOf(end) - monthOf(start);
}

/** Each time is a day and the microseconds since its midnight. */
export function wholeMonths(end: i64, endTime: i64, start: i64, startTime: i64): i64 {
  if (end > start && endTime < startTime) end--;
  else if (end < start && endTime > startTime) end++;
  return (monthsApart(end, start) * 32 + dayOfMonth(end) - dayOfMonth(start)) / 32;
}

/** The fraction counts in months of 31 days. There is none between the same days, or the last days, of two months. */
export function fractionalMonths(end: i64, endTime: i64, start: i64, startTime: i64): f64 {
  const months = f64(monthsApart(end, start));
  const days = dayOfMonth(end) - dayOfMonth(start);
  if (days == 0 || (end == lastDayOfMonth(end) && start == lastDayOfMonth(start))) return months;
  return months + f64(endTime / 1_000_000 - startTime / 1_000_000 + days * SECONDS_PER_DAY) / f64(31 * SECONDS_PER_DAY);
}
