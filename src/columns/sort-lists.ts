import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import { INTEGER } from '../types/data-type.js';
import { type Lists, ownersOf } from './lists.js';
import { sortOrder } from './sort.js';
import { flatVector, type Vector } from './vector.js';

/** Up to this length, sorting each list by insertion beats one radix sort of all. */
const SHORT_LIST = 48;

/**
 * The selection that puts the elements of each list in order. `encode` gives the row encoding of some leading columns
 * and the elements' keys.
 */
export function sortWithinLists(
  lists: Omit<Lists, 'elements' | 'validity'>,
  encode: (leading: Vector[]) => Vector,
  scratch: Arena,
  checkCancelled: () => void = () => undefined,
): Address {
  const { rows, ranges, count } = lists;
  const { kernels } = scratch.heap;
  if (kernels.longestList(ranges, rows) > SHORT_LIST)
    return sortOrder(encode([flatVector(INTEGER, count, ownersOf(lists, scratch))]), count, scratch, checkCancelled);
  const order = scratch.allocate(count * 4);
  kernels.sortShortLists(order, ranges, encode([]).values, rows);
  return order;
}
