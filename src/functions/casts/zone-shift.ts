// Between instants and the wall clock of a region, a column at a time and with no `bigint` for each row.
import type { Vector } from '../../columns/vector.js';
import { type Address, Heap } from '../../memory/heap.js';
import { offsetOfLocalTime, ruleOf } from '../../types/time-zone.js';

/** Up to this high word, which is some 18,000 years, a double holds the count of 64-microsecond steps exactly. */
const MAX_HIGH_WORD = 2 ** 27;
const STEPS_PER_SECOND = 1e6 / 64;

/** Of the microseconds that start at a word. NaN where they are too far off. */
function secondsAt(words: Uint32Array, at: number): number {
  const high = words[at + 1] | 0;
  return Math.abs(high) < MAX_HIGH_WORD ? Math.floor((high * 2 ** 26 + (words[at] >>> 6)) / STEPS_PER_SECOND) : NaN;
}

/**
 * Moves the microseconds in `values`, in place. It adds the rows that are too far off to `others`, and counts them.
 * A time that the clocks show twice keeps the offset of the row's instant in `origins`, if that is one of its two.
 */
export function shiftByZone(
  { bytes, u32 }: Heap,
  { values, validity }: Pick<Vector, 'values' | 'validity'>,
  rows: number,
  zone: string,
  to: 'instant' | 'wallClock',
  others: Address,
  origins: Address = 0,
): number {
  const offsetAt = ruleOf(zone);
  const isToInstant = to === 'instant';
  let count = 0;
  for (let row = 0, at = values >>> 2; row < rows; row++, at += 2) {
    if (validity && bytes[validity + row] === 0) continue;
    const seconds = secondsAt(u32, at);
    const origin = origins ? secondsAt(u32, (origins >>> 2) + 2 * row) : 0;
    if (Number.isNaN(seconds + origin)) {
      u32[(others >>> 2) + count++] = row;
      continue;
    }
    const preferred = origins ? offsetAt(origin) : undefined;
    const low = u32[at] + 1e6 * (isToInstant ? -offsetOfLocalTime(offsetAt, seconds, preferred) : offsetAt(seconds));
    u32[at] = low;
    u32[at + 1] += Math.floor(low / 2 ** 32);
  }
  return count;
}
