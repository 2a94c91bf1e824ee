import { VIEW_ADDRESS_OFFSET, VIEW_BYTES, VIEW_INLINE_BYTES, VIEW_INLINE_OFFSET } from '../../src/columns/view-layout';
import { compareBytes, copyShort } from './bytes';

export function viewLength(view: usize): u32 {
  return load<u32>(view);
}

export function isLongView(view: usize): bool {
  return viewLength(view) > u32(VIEW_INLINE_BYTES);
}

/** Where the value's bytes are. */
export function viewStart(view: usize): usize {
  return select<usize>(load<u32>(view, VIEW_ADDRESS_OFFSET), view + VIEW_INLINE_OFFSET, isLongView(view));
}

export function viewAt(views: usize, row: u32): usize {
  return views + row * VIEW_BYTES;
}

export function compareViews(left: usize, right: usize): i32 {
  const leftStart = inline.always(viewStart(left));
  const rightStart = inline.always(viewStart(right));
  return inline.always(compareBytes(leftStart, viewLength(left), rightStart, viewLength(right)));
}

/** Makes a view of `length` bytes at `start`. A short value is copied in; a long one must stay where it is. */
export function writeView(view: usize, start: usize, length: u32): void {
  // Loading from 4 bytes before the value puts it in place behind the length.
  const bytes = v128.load(start - VIEW_INLINE_OFFSET);
  const lanes = i8x16(-4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11);
  const isLong = length > u32(VIEW_INLINE_BYTES);
  const kept = v128.and(bytes, i8x16.lt_s(lanes, i8x16.splat(i8(select<u32>(4, length, isLong)))));
  const address = i32x4.replace_lane(i32x4.splat(0), 3, select<i32>(i32(start), 0, isLong));
  v128.store(view, v128.or(i32x4.replace_lane(kept, 0, length), address));
}

/** The bytes that views point to outside themselves. A double, because repeated values can pass 4 GiB. */
export function countLongStringBytes(views: usize, stride: u32, rows: u32): f64 {
  let total: u64 = 0;
  for (const end = views + rows * stride; views < end; views += stride) {
    total += select<u32>(viewLength(views), 0, isLongView(views));
  }
  return f64(total);
}

/** Copies the long strings to `target`, one after another, and points their views there, counting from `base`. */
export function moveLongStrings(views: usize, stride: u32, rows: u32, target: usize, base: usize): void {
  for (const end = views + rows * stride; views < end; views += stride) {
    if (!isLongView(views)) continue;
    const length = viewLength(views);
    copyShort(target, load<u32>(views, VIEW_ADDRESS_OFFSET), length);
    store<u32>(views, target - base, VIEW_ADDRESS_OFFSET);
    target += length;
  }
}

/** Copies views whose addresses count from `base`, and makes the addresses absolute. */
export function rebaseViews(target: usize, views: usize, rows: u32, base: usize): void {
  for (let at: usize = 0; at < rows * VIEW_BYTES; at += VIEW_BYTES) {
    const shift = i32x4.replace_lane(i32x4.splat(0), 3, select<i32>(i32(base), 0, isLongView(views + at)));
    v128.store(target + at, i32x4.add(v128.load(views + at), shift));
  }
}
