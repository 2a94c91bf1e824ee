import { floorDivide, MICROSECONDS_PER, SECONDS_PER_DAY } from './calendar.js';
import { DAYS_PER_CYCLE } from './calendar-layout.js';

/** The seconds that a zone's clocks are ahead of UTC, at a number of seconds since 1970. */
export type OffsetRule = (seconds: number) => number;

/** Java reads these three as offsets; `Intl` would read them as regions with a history. */
const NAMED_OFFSETS = new Map([
  ['EST', -5 * 3600],
  ['MST', -7 * 3600],
  ['HST', -10 * 3600],
]);
const UTC_NAMES = /^(?:Z|UT|(?:Etc\/)?(?:UTC|GMT))$/;
const OFFSET = /^(?:UTC|GMT|UT)?([+-])(?:(\d\d?)(?::(\d\d?)(?::(\d\d))?)?|(\d\d)(\d\d)(\d\d)?)$/;
const MAX_OFFSET = 18 * 3600;

/** `Date` ends sooner than timestamps do. Whole cycles of the calendar are taken off beyond this. */
const CYCLE_SECONDS = DAYS_PER_CYCLE * SECONDS_PER_DAY;
const FARTHEST_SECONDS = 20 * CYCLE_SECONDS;

/** Caches start again at this size, which holds 180 years of days. */
const MAX_CACHED = 65_536;

/** The zone's offset in seconds if it never changes, which is known without loading `Intl`. */
export function fixedOffset(zone: string): number | undefined {
  if (UTC_NAMES.test(zone)) return 0;
  const match = OFFSET.exec(zone);
  if (!match) return NAMED_OFFSETS.get(zone);
  const [hours, minutes, seconds] = [2, 3, 4].map((group) => Number(match[group] ?? match[group + 3] ?? 0));
  const offset = hours * 3600 + minutes * 60 + seconds;
  if (minutes > 59 || seconds > 59 || offset > MAX_OFFSET) return undefined;
  return match[1] === '-' ? 0 - offset : offset;
}

function offsetFormat(zone: string): Intl.DateTimeFormat {
  return new Intl.DateTimeFormat('en-US', { timeZone: zone, timeZoneName: 'longOffset', minute: 'numeric' });
}

function regionRule(zone: string): OffsetRule {
  const format = offsetFormat(zone);
  function ask(seconds: number): number {
    const cycles = Math.max(0, Math.ceil((Math.abs(seconds) - FARTHEST_SECONDS) / CYCLE_SECONDS));
    const text = format.format((seconds - Math.sign(seconds) * cycles * CYCLE_SECONDS) * 1000);
    return fixedOffset(text.slice(text.indexOf('GMT')).replace('\u2212', '-'))!;
  }

  /** No region has changed its offset twice in one day. */
  function examine(day: number): { before: number; change: number; after: number } {
    let [low, high] = [day * SECONDS_PER_DAY, (day + 1) * SECONDS_PER_DAY];
    const [before, after] = [ask(low), ask(high)];
    while (before !== after && high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      if (ask(middle) === before) low = middle;
      else high = middle;
    }
    return { before, change: high, after };
  }

  const transitionOn = cached(examine);
  return (seconds) => {
    const { before, change, after } = transitionOn(Math.floor(seconds / SECONDS_PER_DAY));
    return seconds < change ? before : after;
  };
}

function cached<Key, Result>(compute: (key: Key) => Result): (key: Key) => Result {
  const results = new Map<Key, Result>();
  return (key) => {
    let result = results.get(key);
    if (result === undefined) {
      if (results.size === MAX_CACHED) results.clear();
      results.set(key, (result = compute(key)));
    }
    return result;
  };
}

export const ruleOf = cached((zone: string): OffsetRule => {
  const offset = fixedOffset(zone);
  return offset === undefined ? regionRule(zone) : () => offset;
});

/** Whether text from a user's data names a zone. Letter case counts, as it does in Java. */
export const isTimeZone = cached((zone: string): boolean => {
  if (fixedOffset(zone) !== undefined) return true;
  if (!/^[A-Z][\w+-]+(?:\/[A-Z][\w+-]*)*$/.test(zone)) return false;
  try {
    const known = offsetFormat(zone).resolvedOptions().timeZone;
    return known === zone || known.toLowerCase() !== zone.toLowerCase();
  } catch {
    return false;
  }
});

export function currentInstant(): bigint {
  return BigInt(Date.now()) * 1000n;
}

/** What the zone's clocks show at an instant, in microseconds since they showed 1970-01-01 00:00. */
export function toLocalMicroseconds(instant: bigint, zone: string): bigint {
  const offset = ruleOf(zone)(Number(floorDivide(instant, MICROSECONDS_PER.second)));
  return offset === 0 ? instant : instant + BigInt(offset * 1e6);
}

/**
 * The instant at which the zone's clocks show a time. A time that they skip moves forward by the length of the gap.
 * Of a time that they show twice it is the first, unless the second has `preferredOffset`, in microseconds.
 */
export function toInstant(local: bigint, zone: string, preferredOffset?: bigint): bigint {
  const seconds = Number(floorDivide(local, MICROSECONDS_PER.second));
  const preferred = preferredOffset === undefined ? undefined : Number(preferredOffset) / 1e6;
  return local - BigInt(offsetOfLocalTime(ruleOf(zone), seconds, preferred) * 1e6);
}

/** The offset that `toInstant` takes off. Everything is in seconds. */
export function offsetOfLocalTime(offsetAt: OffsetRule, seconds: number, preferred?: number): number {
  const before = offsetAt(seconds - SECONDS_PER_DAY);
  const after = offsetAt(seconds + SECONDS_PER_DAY);
  const isAfter =
    before !== after &&
    offsetAt(seconds - after) === after &&
    (offsetAt(seconds - before) !== before || after === preferred);
  return isAfter ? after : before;
}
