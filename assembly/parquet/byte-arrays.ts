import { VIEW_BYTES } from '../../src/columns/view-layout';
import { writeView } from '../columns/views';

/** Makes views of values that each follow their 4-byte length. Returns where they end, or 0 if that is past `end`. */
export function readByteArrays(views: usize, source: usize, end: usize, count: u32): usize {
  for (const last = views + count * VIEW_BYTES; views < last; views += VIEW_BYTES) {
    const length = load<u32>(source);
    if (u64(length) + 4 > u64(end - source)) return 0;
    inline.always(writeView(views, source + 4, length));
    source += 4 + length;
  }
  return source;
}

/** Makes views of values of `length` bytes each. */
export function viewFixedBytes(views: usize, source: usize, count: u32, length: u32): void {
  for (let i: u32 = 0; i < count; i++) writeView(views + i * VIEW_BYTES, source + i * length, length);
}
