// An entry of a list column is a start and a length, both u32.

export function countListElements(lists: usize, rows: u32): f64 {
  let total: u64 = 0;
  for (let row: u32 = 0; row < rows; row++) total += load<u32>(lists + (row << 3), 4);
  return f64(total);
}

/** The position of every element of the lists in the child column, in order. */
export function listElementPositions(target: usize, lists: usize, rows: u32): void {
  for (const end = lists + (rows << 3); lists < end; lists += 8) {
    const start = load<u32>(lists);
    const length = load<u32>(lists, 4);
    for (let i: u32 = 0; i < length; i++, target += 4) store<u32>(target, start + i);
  }
}

/** Writes the lists as they are once their elements lie without gaps from position `start` on. */
export function packLists(target: usize, lists: usize, rows: u32, start: u32): void {
  for (let at: usize = 0; at < rows << 3; at += 8) {
    const length = load<u32>(lists + at, 4);
    store<u32>(target + at, start);
    store<u32>(target + at, length, 4);
    start += length;
  }
}
