import { MICROSECONDS_PER } from '../../types/calendar.js';
import type { DataType } from '../../types/data-type.js';
import { START_OF_1900, toGregorianDay, withDay } from '../../types/hybrid-calendar.js';
import { fixedOffset, toInstant } from '../../types/time-zone.js';
import { Clocks, machineZone } from './clocks.js';
import type { ValueReader } from './presence.js';
import type { Stored } from './split.js';
import type { Stripe } from './stripe.js';

export function timestampReader(type: DataType, { id, kind }: Stored, stripe: Stripe): ValueReader {
  const { hasHybridCalendar, hasJavaZones, isOurs } = stripe.conventions;
  const seconds = stripe.integers(id, 'DATA', true);
  const fractions = stripe.integers(id, 'SECONDARY', false);
  const hasClocks = kind === 'timestamp';
  const clocks = new Clocks(hasClocks ? (stripe.writerZone ?? machineZone()) : 'UTC', hasJavaZones);
  const zone = hasClocks && type.kind === 'timestamp' ? machineZone() : 'UTC';
  const isSameZone = zone === clocks.zone || (clocks.isUtc && fixedOffset(zone) === 0);
  const toGregorian = (local: bigint): bigint => (hasHybridCalendar ? withDay(local, toGregorianDay) : local);
  const move = byDay((stored) => toInstant(toGregorian(clocks.shownAt(stored)), zone));

  return (count, scratch) => {
    const { kernels, view } = scratch.heap;
    const parts = [seconds.read(count), fractions.read(count)] as const;
    const values = scratch.allocate(count * 8);
    if (!kernels.joinTimestamps(values, ...parts, count, clocks.base, isOurs)) {
      throw seconds.stream.fault('has a timestamp that is out of range');
    }
    if (isSameZone && !kernels.holdsLongBelow(values, count, START_OF_1900)) return values;
    for (let at = values; at < values + count * 8; at += 8) {
      const stored = view.getBigInt64(at, true);
      if (!isSameZone || stored < START_OF_1900) view.setBigInt64(at, move(stored), true);
    }
    return values;
  };
}

/** The cache starts again at this size, which holds 180 years. */
const MAX_CACHED_DAYS = 65_536;

/** A faster `move`. Where it moves a day's first and last times alike, and the hours around them, it moves all so. */
function byDay(move: (time: bigint) => bigint): (time: bigint) => bigint {
  const { day: dayLength, hour } = MICROSECONDS_PER;
  const shifts = new Map<number, bigint | null>();
  function shiftOn(day: number): bigint | null {
    const start = BigInt(day) * dayLength;
    const times = [start - 2n * hour, start, start + dayLength, start + dayLength + 2n * hour];
    const [shift, ...others] = times.map((time) => move(time) - time);
    return others.every((other) => other === shift) ? shift : null;
  }
  return (time) => {
    const day = Math.floor(Number(time) / Number(dayLength));
    let shift = shifts.get(day);
    if (shift === undefined) {
      if (shifts.size === MAX_CACHED_DAYS) shifts.clear();
      shifts.set(day, (shift = shiftOn(day)));
    }
    return shift === null ? move(time) : time + shift;
  };
}
