// The strings of each list as one, with the row's separator between them.
import { copyShort } from '../columns/bytes';
import { viewAt, viewLength, viewStart, writeView } from '../columns/views';
import { endAt, lengthAt, startAt } from './ranges';

/** At least the bytes that the results take. */
export function measureJoined(lists: usize, views: usize, separators: usize, rows: u32): f64 {
  let total: u64 = 0;
  for (let row: u32 = 0; row < rows; row++) {
    total += u64(lengthAt(lists, row)) * viewLength(viewAt(separators, row));
    for (let i = startAt(lists, row), end = endAt(lists, row); i < end; i++) total += viewLength(viewAt(views, i));
  }
  return f64(total);
}

function append(next: usize, view: usize): usize {
  copyShort(next, viewStart(view), viewLength(view));
  return next + viewLength(view);
}

export function joinStrings(
  target: usize,
  next: usize,
  lists: usize,
  views: usize,
  separators: usize,
  rows: u32,
): void {
  for (let row: u32 = 0; row < rows; row++) {
    const text = next;
    for (let i = startAt(lists, row), end = endAt(lists, row); i < end; i++) {
      next = append(next, viewAt(views, i));
      if (i + 1 < end) next = append(next, viewAt(separators, row));
    }
    writeView(viewAt(target, row), text, u32(next - text));
  }
}
