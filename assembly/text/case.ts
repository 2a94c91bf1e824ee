import { isLongView, viewAt, viewLength, viewStart, writeView } from '../columns/views';

const LETTERS: i8 = 26;
const CASE_BIT: i8 = 0x20;

/**
 * Flips the case of the 26 letters from `firstLetter` on. Long results go to `bytes`, one after another.
 * It lists in `others` the rows that are not all ASCII, which need Unicode's tables, and returns how many there are.
 */
export function changeAsciiCase(
  results: usize,
  bytes: usize,
  others: usize,
  views: usize,
  rows: u32,
  firstLetter: i8,
): u32 {
  let count: u32 = 0;
  for (let row: u32 = 0; row < rows; row++) {
    const view = viewAt(views, row);
    const start = viewStart(view);
    const length = viewLength(view);
    let highBits: u32 = 0;
    for (let i: u32 = 0; i < length; i += 16) {
      const chunk = v128.load(start + i);
      const isLetter = i8x16.lt_u(i8x16.sub(chunk, i8x16.splat(firstLetter)), i8x16.splat(LETTERS));
      v128.store(bytes + i, v128.xor(chunk, v128.and(isLetter, i8x16.splat(CASE_BIT))));
      highBits |= i8x16.bitmask(chunk) & ((1 << min<u32>(length - i, 16)) - 1);
    }
    writeView(viewAt(results, row), bytes, length);
    if (isLongView(view)) bytes += length;
    if (highBits != 0) store<u32>(others + 4 * count++, row);
  }
  return count;
}
