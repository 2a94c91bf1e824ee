// From the layouts of columns to those of the PLAIN encoding.
import { VIEW_BYTES } from '../../src/columns/view-layout';
import { copyShort } from '../columns/bytes';
import { viewAt, viewLength, viewStart } from '../columns/views';

export function widenToInts(target: usize, source: usize, count: u32, width: u32): void {
  for (let i: u32 = 0; i < count; i++) {
    store<i32>(target + (i << 2), width == 1 ? i32(load<i8>(source + i)) : i32(load<i16>(source + (i << 1))));
  }
}

/** Writes the low `bytes` of each integer of 8 or 16 bytes, the highest first. */
export function integersToBigEndian(target: usize, source: usize, count: u32, width: u32, bytes: u32): void {
  const order = i8x16.sub(i8x16.splat(i8(bytes - 1)), i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
  for (; count > 0; count--, source += width, target += bytes)
    v128.store(target, i8x16.swizzle(v128.load(source), order));
}

/** A double, because repeated values can pass 4 GiB. */
export function sumViewLengths(views: usize, count: u32): f64 {
  let total: u64 = 0;
  for (let i: u32 = 0; i < count; i++) total += viewLength(viewAt(views, i));
  return f64(total);
}

/** Each value follows its length. */
export function writeByteArrays(target: usize, views: usize, count: u32): void {
  for (const end = views + count * VIEW_BYTES; views < end; views += VIEW_BYTES) {
    const length = viewLength(views);
    store<u32>(target, length);
    inline.always(copyShort(target + 4, inline.always(viewStart(views)), length));
    target += 4 + length;
  }
}
