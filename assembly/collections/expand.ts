import { isValid } from '../columns/flags';
import { lengthAt, setIndex, startAt } from './ranges';

/**
 * Writes the row, the index and the position of the next elements, at most `capacity`, and returns how many.
 * `cursor` holds the row and the position to go on from. With `outer`, a list without elements gives the index -1.
 */
export function expandLists(
  owners: usize,
  indexes: usize,
  positions: usize,
  capacity: u32,
  cursor: usize,
  lists: usize,
  validity: usize,
  outer: bool,
  rows: u32,
): u32 {
  let row = load<u32>(cursor);
  let position = load<u32>(cursor, 4);
  let count: u32 = 0;
  for (; row < rows && count < capacity; row++, position = 0) {
    const length = select<u32>(lengthAt(lists, row), 0, isValid(validity, row));
    const start = select<i32>(startAt(lists, row), -1, length > 0);
    const wanted = max(length, u32(outer));
    for (const end = min(wanted, position + capacity - count); position < end; position++, count++) {
      setIndex(owners, count, row);
      setIndex(indexes, count, start + position);
      setIndex(positions, count, position);
    }
    if (position < wanted) break;
  }
  store<u32>(cursor, row);
  store<u32>(cursor, position, 4);
  return count;
}
