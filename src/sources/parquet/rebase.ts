// Spark 2 counted days as Java's old classes do: Julian before October 1582, and before 1900 with each zone's standard
// offset of today in place of its local mean time. Rebasing keeps what a calendar and a clock show, and changes the number.
import { sparkError } from '../../errors/spark-error.js';
import { daysFromCivil, MICROSECONDS_PER, splitLocalTime } from '../../types/calendar.js';
import { toInstant, toLocalMicroseconds } from '../../types/time-zone.js';
import { type Conversion, mapLongs } from './conversion-steps.js';

/** What to do with a value on which the two calendars differ. The zone is that of the old calendar's clocks. */
export type Rebase =
  { readonly mode: 'LEGACY'; readonly zone: string } | { readonly mode: 'EXCEPTION'; readonly setting: string };

type Direction = 'read' | 'write';

/** Undefined for values that are taken as they are. The zone is asked for only if it is needed, since that can load ICU. */
export function rebaseOf(mode: Rebase['mode'] | 'CORRECTED', setting: string, zone: () => string): Rebase | undefined {
  if (mode === 'CORRECTED') return undefined;
  return mode === 'LEGACY' ? { mode, zone: zone() } : { mode, setting };
}

export const GREGORIAN_START = daysFromCivil(1582, 10, 15);
const START_OF_1900 = BigInt(daysFromCivil(1900, 1, 1)) * MICROSECONDS_PER.day;
/** 1 March of the year 0, in each calendar. A century's missing leap day falls just before such a day. */
const GREGORIAN_YEAR_ZERO = daysFromCivil(0, 3, 1);
const JULIAN_YEAR_ZERO = GREGORIAN_YEAR_ZERO - 2;
const DAYS_PER_JULIAN_CENTURY = 36_525;
const DAYS_PER_GREGORIAN_CYCLE = 146_097;

/** How many days the Julian calendar is behind in a century. */
function lagIn(century: number): number {
  return century - Math.floor(century / 4) - 2;
}

function toGregorianDay(day: number): number {
  return day >= GREGORIAN_START ? day : day - lagIn(Math.floor((day - JULIAN_YEAR_ZERO) / DAYS_PER_JULIAN_CENTURY));
}

/** The ten days that October 1582 skipped become the 15th. */
function toJulianDay(day: number): number {
  if (day >= GREGORIAN_START) return day;
  const century = Math.floor((4 * (day - GREGORIAN_YEAR_ZERO) + 3) / DAYS_PER_GREGORIAN_CYCLE);
  return Math.min(GREGORIAN_START, day + lagIn(century));
}

function withDay(local: bigint, rebaseDay: (day: number) => number): bigint {
  const { days, time } = splitLocalTime(local);
  return BigInt(rebaseDay(days)) * MICROSECONDS_PER.day + time;
}

/** The smaller of a recent winter's and summer's offsets. */
function standardOffset(zone: string): bigint {
  const [january, july] = [1, 7].map((month) => {
    const instant = BigInt(daysFromCivil(2025, month, 1)) * MICROSECONDS_PER.day;
    return toLocalMicroseconds(instant, zone) - instant;
  });
  return january < july ? january : july;
}

function refusal(setting: string, direction: Direction): Error {
  const condition = direction === 'read' ? 'READ_ANCIENT_DATETIME' : 'WRITE_ANCIENT_DATETIME';
  return sparkError(`INCONSISTENT_BEHAVIOR_CROSS_VERSION.${condition}`, { format: 'Parquet', config: setting });
}

export function rebaseDays(rebase: Rebase, direction: Direction): Conversion {
  return (values, count, arena) => {
    const { i32, kernels } = arena.heap;
    const target = arena.allocate(count * 4);
    if (count > 0) kernels.findIntegerBounds(target, values, count, 4);
    if (count === 0 || i32[target >>> 2] >= GREGORIAN_START) return values;
    if (rebase.mode === 'EXCEPTION') throw refusal(rebase.setting, direction);
    if (direction === 'read') kernels.rebaseJulianDays(target, values, count);
    else for (let i = 0; i < count; i++) i32[(target >>> 2) + i] = toJulianDay(i32[(values >>> 2) + i]);
    return target;
  };
}

export function rebaseTimestamps(rebase: Rebase, direction: Direction): Conversion {
  return (values, count, arena) => {
    if (!arena.heap.kernels.holdsLongBelow(values, count, START_OF_1900)) return values;
    if (rebase.mode === 'EXCEPTION') throw refusal(rebase.setting, direction);
    const { zone } = rebase;
    const offset = standardOffset(zone);
    const convert = (instant: bigint): bigint =>
      direction === 'read'
        ? toInstant(withDay(instant + offset, toGregorianDay), zone)
        : withDay(toLocalMicroseconds(instant, zone), toJulianDay) - offset;
    return mapLongs((instant) => (instant < START_OF_1900 ? convert(instant) : instant))(values, count, arena);
  };
}
