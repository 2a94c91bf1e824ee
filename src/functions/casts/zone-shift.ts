// Between instants and the wall clock of a region, a column at a time and with no `bigint` for each row.
import type { Vector } from '../../columns/vector.js';
import { type Address, Heap } from '../../memory/heap.js';
import { offsetOfLocalTime, ruleOf } from '../../types/time-zone.js';

/** Up to this high word, which is some 18,000 years, a double holds the count of 64-microsecond steps exactly. */
const MAX_HIGH_WORD = 2 ** 27;
const STEPS_PER_SECOND = 1e6 / 64;

/** Moves the microseconds in `values`, in place. It adds the rows that are too far off to `others`, and counts them. */
export function shiftByZone(
  { bytes, u32 }: Heap,
  { values, validity }: Pick<Vector, 'values' | 'validity'>,
  rows: number,
  zone: string,
  to: 'instant' | 'wallClock',
  others: Address,
): number {
  const offsetAt = ruleOf(zone);
  const isToInstant = to === 'instant';
  let count = 0;
  for (let row = 0, at = values >>> 2; row < rows; row++, at += 2) {
    if (validity && bytes[validity + row] === 0) continue;
    const high = u32[at + 1] | 0;
    if (Math.abs(high) >= MAX_HIGH_WORD) {
      u32[(others >>> 2) + count++] = row;
      continue;
    }
    const seconds = Math.floor((high * 2 ** 26 + (u32[at] >>> 6)) / STEPS_PER_SECOND);
    const low = u32[at] + 1e6 * (isToInstant ? -offsetOfLocalTime(offsetAt, seconds) : offsetAt(seconds));
    u32[at] = low;
    u32[at + 1] = high + Math.floor(low / 2 ** 32);
  }
  return count;
}
