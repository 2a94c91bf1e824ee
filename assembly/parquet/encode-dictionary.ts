// A dictionary is its entries, laid out as in a column, and an open-addressing table of their codes plus one.
// Values are compared by their bits, so that -0 and each NaN come back as they were.
import { bytesEqual } from '../columns/bytes';
import { indexAt } from '../columns/gather';
import { isLongView, viewLength, viewStart } from '../columns/views';

function isSame<T>(left: usize, right: usize, isView: bool): bool {
  if (sizeof<T>() < 16) return load<T>(left) == load<T>(right);
  if (load<u64>(left) != load<u64>(right)) return false;
  if (load<u64>(left, 8) == load<u64>(right, 8)) return true;
  return isView && isLongView(left) && bytesEqual(viewStart(left), viewStart(right), viewLength(left));
}

function findAs<T>(
  codes: usize,
  values: usize,
  count: u32,
  isView: bool,
  table: usize,
  mask: u32,
  entries: usize,
  size: u32,
): u32 {
  for (const end = codes + (count << 2); codes < end; codes += 4, values += sizeof<T>()) {
    let slot = load<u32>(codes) & mask;
    let code = indexAt(table, slot);
    while (code != 0 && !inline.always(isSame<T>(entries + (code - 1) * sizeof<T>(), values, isView))) {
      slot = (slot + 1) & mask;
      code = indexAt(table, slot);
    }
    if (code == 0) {
      store<T>(entries + size * sizeof<T>(), load<T>(values));
      code = ++size;
      store<u32>(table + (slot << 2), code);
    }
    store<u32>(codes, code - 1);
  }
  return size;
}

/** Replaces the hashes in `codes` by the values' codes, adds the values that are new, and returns the new size. */
export function findDictionaryCodes(
  codes: usize,
  values: usize,
  count: u32,
  width: u32,
  isView: bool,
  table: usize,
  mask: u32,
  entries: usize,
  size: u32,
): u32 {
  if (width == 4) return findAs<u32>(codes, values, count, false, table, mask, entries, size);
  if (width == 8) return findAs<u64>(codes, values, count, false, table, mask, entries, size);
  return findAs<v128>(codes, values, count, isView, table, mask, entries, size);
}

/** Lists, once each, the indexes whose place in `mapping` still has all bits set, and returns how many there are. */
export function listUnmapped(unmapped: usize, mapping: usize, indexes: usize, count: u32): u32 {
  let found: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const index = indexAt(indexes, i);
    if (indexAt(mapping, index) != u32.MAX_VALUE) continue;
    store<u32>(mapping + (index << 2), 0);
    store<u32>(unmapped + (found++ << 2), index);
  }
  return found;
}
