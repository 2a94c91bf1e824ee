import { compareViews, viewAt } from '../columns/views';

/** Flags the rows in which the comparison is among the `accepted`: bit 0 for less, bit 1 for equal, bit 2 for greater. */
export function compareColumns(
  flags: usize,
  left: usize,
  right: usize,
  rightStride: u32,
  accepted: u32,
  rows: u32,
): void {
  for (let row: u32 = 0; row < rows; row++) {
    const order = compareViews(viewAt(left, row), right + row * rightStride);
    store<u8>(flags + row, (accepted >> (u32(order >= 0) + u32(order > 0))) & 1);
  }
}

/** Places each key among the sorted `bounds`: at `2i` if it lies just below bound `i`, and at `2i + 1` if it equals that. */
export function rankAmong(ranks: usize, keys: usize, rows: u32, bounds: usize, count: u32): void {
  for (let row: u32 = 0; row < rows; row++) {
    let low: u32 = 0;
    for (let high = count; low < high;) {
      const middle = (low + high) >> 1;
      if (compareViews(viewAt(bounds, middle), viewAt(keys, row)) < 0) low = middle + 1;
      else high = middle;
    }
    const isBound = low < count && compareViews(viewAt(bounds, low), viewAt(keys, row)) == 0;
    store<u32>(ranks + (row << 2), 2 * low + u32(isBound));
  }
}
