// Rebasing, from or to the hybrid calendar, keeps what a calendar and a clock show, and changes the number.
import { sparkError } from '../errors/spark-error.js';
import { GREGORIAN_START } from '../types/calendar-layout.js';
import { standardOffset, START_OF_1900, toGregorianDay, toJulianDay, withDay } from '../types/hybrid-calendar.js';
import { toInstant, toLocalMicroseconds } from '../types/time-zone.js';
import { type Conversion, mapLongs } from './conversion-steps.js';

/** What to do with a value on which the two calendars differ. The zone is that of the old calendar's clocks. */
export type Rebase =
  | { readonly mode: 'LEGACY'; readonly zone: string }
  | { readonly mode: 'EXCEPTION'; readonly setting: string; readonly format: string };

type Direction = 'read' | 'write';

/** Undefined for values that are taken as they are. The zone is asked for only if it is needed, since that can load ICU. */
export function rebaseOf(
  mode: Rebase['mode'] | 'CORRECTED',
  setting: string,
  zone: () => string,
  format: string,
): Rebase | undefined {
  if (mode === 'CORRECTED') return undefined;
  return mode === 'LEGACY' ? { mode, zone: zone() } : { mode, setting, format };
}

function refusal({ setting, format }: Extract<Rebase, { mode: 'EXCEPTION' }>, direction: Direction): Error {
  const condition = direction === 'read' ? 'READ_ANCIENT_DATETIME' : 'WRITE_ANCIENT_DATETIME';
  return sparkError(`INCONSISTENT_BEHAVIOR_CROSS_VERSION.${condition}`, { format, config: setting });
}

export function rebaseDays(rebase: Rebase, direction: Direction): Conversion {
  return (values, count, arena) => {
    const { i32, kernels } = arena.heap;
    const target = arena.allocate(count * 4);
    if (count > 0) kernels.findIntegerBounds(target, values, count, 4);
    if (count === 0 || i32[target >>> 2] >= GREGORIAN_START) return values;
    if (rebase.mode === 'EXCEPTION') throw refusal(rebase, direction);
    if (direction === 'read') kernels.rebaseJulianDays(target, values, count);
    else for (let i = 0; i < count; i++) i32[(target >>> 2) + i] = toJulianDay(i32[(values >>> 2) + i]);
    return target;
  };
}

export function rebaseTimestamps(rebase: Rebase, direction: Direction): Conversion {
  return (values, count, arena) => {
    if (!arena.heap.kernels.holdsLongBelow(values, count, START_OF_1900)) return values;
    if (rebase.mode === 'EXCEPTION') throw refusal(rebase, direction);
    const { zone } = rebase;
    const offset = standardOffset(zone);
    const convert = (instant: bigint): bigint =>
      direction === 'read'
        ? toInstant(withDay(instant + offset, toGregorianDay), zone)
        : withDay(toLocalMicroseconds(instant, zone), toJulianDay) - offset;
    return mapLongs((instant) => (instant < START_OF_1900 ? convert(instant) : instant))(values, count, arena);
  };
}
