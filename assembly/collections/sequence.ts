// Sequences of whole numbers. Their bounds and steps are i64, and without steps they go by 1 towards the stop.
import { isValid } from '../columns/flags';
import { lengthAt, setList } from './ranges';

function longAt(values: usize, row: u32): i64 {
  return load<i64>(values + (row << 3));
}

function stepAt(starts: usize, stops: usize, steps: usize, row: u32): i64 {
  return steps ? longAt(steps, row) : longAt(starts, row) <= longAt(stops, row) ? 1 : -1;
}

/** Writes lists that are yet to be packed. Returns the first row that leads away or passes `limit` elements, or -1. */
export function measureSequences(
  lists: usize,
  starts: usize,
  stops: usize,
  steps: usize,
  validity: usize,
  limit: u32,
  rows: u32,
): i32 {
  for (let row: u32 = 0; row < rows; row++) {
    const start = longAt(starts, row);
    const stop = longAt(stops, row);
    const step = stepAt(starts, stops, steps, row);
    setList(lists, row, 0, u32(isValid(validity, row)));
    if (start == stop || !isValid(validity, row)) continue;
    if (step == 0 || step > 0 != stop > start) return row;
    const more = step > 0 ? u64(stop - start) / u64(step) : u64(start - stop) / u64(-step);
    if (more >= u64(limit)) return row;
    setList(lists, row, 0, u32(more) + 1);
  }
  return -1;
}

/** Each value takes `width` bytes. It writes up to 7 bytes past the end. */
export function fillSequences(
  target: usize,
  width: u32,
  lists: usize,
  starts: usize,
  stops: usize,
  steps: usize,
  rows: u32,
): void {
  for (let row: u32 = 0; row < rows; row++) {
    const step = stepAt(starts, stops, steps, row);
    let value = longAt(starts, row);
    for (let left = lengthAt(lists, row); left > 0; left--, target += width, value += step) store<i64>(target, value);
  }
}
