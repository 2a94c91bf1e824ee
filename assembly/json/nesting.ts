// From a list of tokens, one for each row, to the lists of the tokens inside them.
import {
  ENTRY_BYTES,
  IS_LEFT_OVER,
  IS_NULL,
  IS_READ,
  NULL_TOKEN,
  OBJECT_TOKEN,
  TOKEN_BYTES,
} from '../../src/json/json-layout';
import { findSlot } from './names';
import { kindOf, lengthOf, nextOf, startOf, tokenAt } from './tokens';

/** Writes for each row whether it is null, of the kind, or left over. Returns a bit for each of these that occurred. */
export function jsonMatchKind(outcomes: usize, tokens: usize, rows: u32, kind: u32): u32 {
  let occurred: u32 = 0;
  for (let row: u32 = 0; row < rows; row++) {
    const found = kindOf(tokenAt(tokens, row));
    const outcome = found == kind ? IS_READ : found == NULL_TOKEN ? IS_NULL : IS_LEFT_OVER;
    store<u8>(outcomes + row, outcome);
    occurred |= 1 << outcome;
  }
  return occurred;
}

/** `fields` is zeroed, and has a list of `rows` tokens for each entry of the name table, from `firstEntry` on. */
export function jsonFindFields(fields: usize, tokens: usize, rows: u32, table: usize, firstEntry: usize): void {
  for (let row: u32 = 0; row < rows; row++) {
    const object = tokenAt(tokens, row);
    if (kindOf(object) != OBJECT_TOKEN) continue;
    for (let name = object + TOKEN_BYTES, end = nextOf(object); name < end; name = nextOf(name + TOKEN_BYTES)) {
      const entry = load<u32>(inline.always(findSlot(table, 0, startOf(name), lengthOf(name))));
      const field = (entry - u32(firstEntry)) / ENTRY_BYTES;
      if (entry != 0) store<u32>(fields + ((field * rows + row) << 2), name + TOKEN_BYTES);
    }
  }
}

/** Writes the entries of a list column for the rows of the kind, and returns how many elements or members they have. */
export function jsonCountChildren(lists: usize, tokens: usize, rows: u32, kind: u32): u32 {
  const toValue = kind == OBJECT_TOKEN ? TOKEN_BYTES : 0;
  let total: u32 = 0;
  for (let row: u32 = 0; row < rows; row++, lists += 8) {
    const parent = tokenAt(tokens, row);
    const end = kindOf(parent) == kind ? nextOf(parent) : 0;
    const first = total;
    for (let child = parent + TOKEN_BYTES; child < end; child = nextOf(child + toValue)) total++;
    store<u32>(lists, first);
    store<u32>(lists, total - first, 4);
  }
  return total;
}

/** Lists the elements of arrays; or, given `names`, the names and values of objects. */
export function jsonListChildren(names: usize, values: usize, tokens: usize, rows: u32, kind: u32): void {
  const toValue = names ? TOKEN_BYTES : 0;
  let offset: usize = 0;
  for (let row: u32 = 0; row < rows; row++) {
    const parent = tokenAt(tokens, row);
    const end = kindOf(parent) == kind ? nextOf(parent) : 0;
    for (let child = parent + TOKEN_BYTES; child < end; child = nextOf(child + toValue), offset += 4) {
      if (names) store<u32>(names + offset, child);
      store<u32>(values + offset, child + toValue);
    }
  }
}
