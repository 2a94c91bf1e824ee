// The writer's levels are arrays of u8. A slot whose definition level is `defined` has got as far as the field at hand,
// and takes the field's next entry. The others ended at a null or an empty list above it.
import { isValid } from '../columns/flags';

/** Raises the levels of the slots whose entry is not null. */
export function defineEntries(target: usize, definitions: usize, slots: u32, defined: u32, validity: usize): void {
  for (let slot: u32 = 0, entry: u32 = 0; slot < slots; slot++) {
    const level = definitions ? u32(load<u8>(definitions + slot)) : defined;
    const hasEntry = u32(level == defined);
    store<u8>(target + slot, level + (hasEntry & u32(inline.always(isValid(validity, entry)))));
    entry += hasEntry;
  }
}

/** Gives each element of the lists a slot, and returns how many slots there then are. Either input may be absent. */
export function repeatEntries(
  newRepetitions: usize,
  newDefinitions: usize,
  repetitions: usize,
  definitions: usize,
  slots: u32,
  repetition: u32,
  defined: u32,
  lists: usize,
): u32 {
  let next: u32 = 0;
  for (let slot: u32 = 0; slot < slots; slot++) {
    const level = definitions ? u32(load<u8>(definitions + slot)) : defined;
    let length: u32 = 0;
    if (level == defined) {
      length = load<u32>(lists, 4);
      lists += 8;
    }
    store<u8>(newRepetitions + next, repetitions ? load<u8>(repetitions + slot) : 0);
    store<u8>(newDefinitions + next++, level + u32(length > 0));
    for (; length > 1; length--) {
      store<u8>(newRepetitions + next, repetition + 1);
      store<u8>(newDefinitions + next++, defined + 1);
    }
  }
  return next;
}
