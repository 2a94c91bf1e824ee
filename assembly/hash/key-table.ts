// An open-addressing table from keys to entries; `src/columns/key-table.ts` draws the layout.
// A slot is an entry's number and its hash, both u32. Entries count from 1, and 0 means none.
import { VIEW_ADDRESS_OFFSET } from '../../src/columns/view-layout';
import { bytesEqual } from '../columns/bytes';
import { indexAt } from '../columns/gather';
import { isLongView, viewLength } from '../columns/views';

/** A table with more slots than this is unlikely to be in a core's own cache. */
const CACHED_SLOTS: u32 = 1 << 17;

function keysEqual(left: usize, right: usize, keyBytes: u32, viewBytes: u32): bool {
  let at: u32 = 0;
  for (; at < viewBytes; at += 16) {
    if (load<u64>(left + at) != load<u64>(right + at)) return false;
    if (load<u64>(left + at, 8) == load<u64>(right + at, 8)) continue;
    if (!inline.always(isLongView(left + at))) return false;
    const length = viewLength(left + at);
    if (!bytesEqual(load<u32>(left + at, VIEW_ADDRESS_OFFSET), load<u32>(right + at, VIEW_ADDRESS_OFFSET), length))
      return false;
  }
  for (; at < keyBytes; at += 8) if (load<u64>(left + at) != load<u64>(right + at)) return false;
  return true;
}

/** `Word` is the whole key, or `u8` where the key has another size or holds views. */
function lookUp<Word>(
  found: usize,
  keys: usize,
  hashes: usize,
  rows: u32,
  slots: usize,
  mask: u32,
  entries: usize,
  entryBytes: u32,
  keyBytes: u32,
  viewBytes: u32,
  count: i32,
): i32 {
  for (let row: u32 = 0; row < rows; row++, keys += keyBytes) {
    const hash = indexAt(hashes, row);
    let number: u32;
    for (let position = hash; ; position++) {
      const slot = slots + ((position & mask) << 3);
      number = load<u32>(slot);
      if (number == 0) {
        if (count < 0) break;
        number = ++count;
        store<u64>(slot, (u64(hash) << 32) | number);
        const entry = entries + number * entryBytes;
        for (let at: u32 = 0; at < keyBytes; at += 8) store<u64>(entry + at, load<u64>(keys + at));
        for (let at = keyBytes; at < entryBytes; at += 8) store<u64>(entry + at, 0);
        break;
      }
      if (load<u32>(slot, 4) != hash) continue;
      const entry = entries + number * entryBytes;
      if (sizeof<Word>() == 8) {
        if (load<u64>(entry) == load<u64>(keys)) break;
      } else if (sizeof<Word>() == 16) {
        if (!v128.any_true(v128.xor(v128.load(entry), v128.load(keys)))) break;
      } else if (inline.always(keysEqual(entry, keys, keyBytes, viewBytes))) break;
    }
    store<u32>(found + (row << 2), number);
  }
  return count;
}

/**
 * Loads what the lookups will need. These loops have no branch to mispredict, so their cache misses overlap, and
 * WebAssembly has no instruction to prefetch.
 */
function warmUp(
  found: usize,
  hashes: usize,
  rows: u32,
  slots: usize,
  mask: u32,
  entries: usize,
  entryBytes: u32,
): void {
  for (let row: u32 = 0; row < rows; row++)
    store<u32>(found + (row << 2), load<u32>(slots + ((indexAt(hashes, row) & mask) << 3)));
  for (let row: u32 = 0; row < rows; row++)
    store<u32>(found + (row << 2), load<u32>(entries + indexAt(found, row) * entryBytes));
}

/**
 * Writes each key's entry number to `found`. With a `count` of entries that is not negative, new keys get entries,
 * for which the caller has made room, and the new count is returned.
 */
export function lookUpKeys(
  found: usize,
  keys: usize,
  hashes: usize,
  rows: u32,
  slots: usize,
  mask: u32,
  entries: usize,
  entryBytes: u32,
  keyBytes: u32,
  viewBytes: u32,
  count: i32,
): i32 {
  if (mask >= CACHED_SLOTS) warmUp(found, hashes, rows, slots, mask, entries, entryBytes);
  if (keyBytes == 8) return lookUp<u64>(found, keys, hashes, rows, slots, mask, entries, entryBytes, 8, 0, count);
  if (keyBytes == 16 && viewBytes == 0)
    return lookUp<v128>(found, keys, hashes, rows, slots, mask, entries, entryBytes, 16, 0, count);
  return lookUp<u8>(found, keys, hashes, rows, slots, mask, entries, entryBytes, keyBytes, viewBytes, count);
}

/** Moves `count` slots into a larger table, by the hashes that they hold. */
export function rehashSlots(slots: usize, mask: u32, old: usize, count: u32): void {
  for (const end = old + (count << 3); old < end; old += 8) {
    if (load<u32>(old) == 0) continue;
    let position = load<u32>(old, 4) & mask;
    while (load<u32>(slots + (position << 3)) != 0) position = (position + 1) & mask;
    store<u64>(slots + (position << 3), load<u64>(old));
  }
}

/** `combined = combined * size + code`, which numbers the combinations of several dictionaries' entries. */
export function combineCodes(combined: usize, size: u32, codes: usize, rows: u32): void {
  for (let at: usize = 0; at < rows << 2; at += 16) {
    v128.store(combined + at, i32x4.add(i32x4.mul(v128.load(combined + at), i32x4.splat(size)), v128.load(codes + at)));
  }
}

/** Among the rows whose number is 0, lists the first with each code, whose place in `known` the caller must fill. */
export function selectNewCodes(selection: usize, known: usize, codes: usize, numbers: usize, rows: u32): u32 {
  let count: u32 = 0;
  for (let row: u32 = 0; row < rows; row += 4) {
    if (i32x4.all_true(v128.load(numbers + (row << 2)))) continue;
    for (let i = row; i < min(row + 4, rows); i++) {
      const place = known + (indexAt(codes, i) << 2);
      if (load<u32>(place) != 0) continue;
      store<u32>(place, 1);
      store<u32>(selection + (count++ << 2), i);
    }
  }
  return count;
}

/** `target[codes[selection[i]]] = values[i]`, as u32. */
export function scatterByCodes(target: usize, codes: usize, selection: usize, values: usize, rows: u32): void {
  for (let i: u32 = 0; i < rows; i++)
    store<u32>(target + (indexAt(codes, indexAt(selection, i)) << 2), indexAt(values, i));
}
