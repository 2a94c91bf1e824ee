import { VIEW_INLINE_OFFSET } from '../../src/columns/view-layout';
import { indexAt } from '../columns/gather';
import { compareViews, isLongView, viewAt } from '../columns/views';
import { endAt, lengthAt, setIndex, startAt } from './ranges';

/** The first 8 bytes of an encoding that is short enough to lie in its view, where zeros follow it. */
function prefixOf(view: usize): u64 {
  return bswap<u64>(load<u64>(view, VIEW_INLINE_OFFSET));
}

function isAfter(left: usize, right: usize): bool {
  if (isLongView(left) || isLongView(right) || prefixOf(left) == prefixOf(right)) return compareViews(left, right) > 0;
  return prefixOf(left) > prefixOf(right);
}

/** The indexes that put each list in the order of its elements' encodings, by insertion. Equal ones keep their order. */
export function sortShortLists(order: usize, lists: usize, views: usize, rows: u32): void {
  for (let row: u32 = 0; row < rows; row++) {
    const start = startAt(lists, row);
    for (let i = start, end = endAt(lists, row); i < end; i++) {
      let place = i;
      for (; place > start && isAfter(viewAt(views, indexAt(order, place - 1)), viewAt(views, i)); place--)
        setIndex(order, place, indexAt(order, place - 1));
      setIndex(order, place, i);
    }
  }
}

export function longestList(lists: usize, rows: u32): u32 {
  let longest: u32 = 0;
  for (let row: u32 = 0; row < rows; row++) longest = max(longest, lengthAt(lists, row));
  return longest;
}
