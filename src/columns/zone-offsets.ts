import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import { fixedOffset, toLocalMicroseconds } from '../types/time-zone.js';
import { readValues } from './values.js';
import type { Vector } from './vector.js';

/** The seconds that the zone is ahead of UTC at each instant, as 32-bit integers. */
export function zoneOffsets(instants: Vector, rows: number, zone: string, scratch: Arena): Address {
  const address = scratch.allocate(rows * 4);
  const offsets = new Int32Array(scratch.heap.bytes.buffer, address, rows);
  const fixed = fixedOffset(zone);
  const offsetAt = (instant: bigint): number => Number(toLocalMicroseconds(instant, zone) - instant) / 1e6;
  if (fixed !== undefined) offsets.fill(fixed);
  else
    readValues(instants, rows, scratch.heap).forEach(
      (value, row) => (offsets[row] = offsetAt((value ?? 0n) as bigint)),
    );
  return address;
}
