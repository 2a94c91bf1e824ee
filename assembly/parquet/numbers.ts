// From the way Parquet stores numbers to the way columns hold them. A kernel that returns false met a value that
// does not fit.
import { VIEW_BYTES } from '../../src/columns/view-layout';
import { viewAt, viewLength, viewStart } from '../columns/views';

/** From 4 bytes to `width`, 1 or 2. */
export function narrowInts(target: usize, source: usize, count: u32, width: u32): bool {
  const half: u32 = 1 << ((width << 3) - 1);
  let seen: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const value = load<u32>(source + (i << 2));
    store<u16>(target + i * width, value);
    seen |= value + half;
  }
  return seen < half << 1;
}

/** Whether one of the integers of `width` bytes has its highest bit set. */
export function holdsNegative(values: usize, count: u32, width: u32): bool {
  for (let i: u32 = 1; i <= count; i++) if (load<i8>(values + i * width - 1) < 0) return true;
  return false;
}

/** From 4 bytes to 8. */
export function extendInts(target: usize, source: usize, count: u32, signed: bool): void {
  const kept = i64x2.splat(signed ? -1 : 0xffffffff);
  for (let i: u32 = 0; i < count; i += 2) {
    v128.store(target + (i << 3), v128.and(v128.load32x2_s(source + (i << 2)), kept));
  }
}

/** From 8 bytes to 16. */
export function extendLongs(target: usize, source: usize, count: u32, signed: bool): void {
  for (let i: u32 = 0; i < count; i++) {
    const value = load<i64>(source + (i << 3));
    store<i64>(target + (i << 4), value);
    store<i64>(target + (i << 4), select<i64>(value >> 63, 0, signed), 8);
  }
}

export function scaleLongs(target: usize, source: usize, count: u32, factor: i64): bool {
  const most = i64.MAX_VALUE / factor;
  for (let i: u32 = 0; i < count; i++) {
    const value = load<i64>(source + (i << 3));
    if (value > most || value < -most) return false;
    store<i64>(target + (i << 3), value * factor);
  }
  return true;
}

/** Multiplies 16-byte integers. The products must fit. */
export function scaleWideIntegers(target: usize, source: usize, count: u32, factor: u32): void {
  for (let at: usize = 0; at < count << 4; at += 16) {
    const low = load<u64>(source + at);
    const carry = ((low >> 32) * factor + (((low & 0xffffffff) * factor) >> 32)) >> 32;
    store<u64>(target + at, low * factor);
    store<u64>(target + at, load<u64>(source + at, 8) * factor + carry, 8);
  }
}

function reverseBytes(value: v128): v128 {
  return i8x16.shuffle(value, value, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
}

/** From views of big-endian two's complement to integers of `width` bytes, 8 or 16. */
export function bigEndianToIntegers(target: usize, views: usize, count: u32, width: u32): bool {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  for (const end = views + count * VIEW_BYTES; views < end; views += VIEW_BYTES, target += width) {
    const length = viewLength(views);
    const start = viewStart(views);
    const sign = load<i8>(start) >> 7;
    if (length > width) {
      for (let i: u32 = 0; i < length - width; i++) if (load<i8>(start + i) != sign) return false;
      if (load<i8>(start + length - width) >> 7 != sign) return false;
    }
    const isGiven = i8x16.lt_u(lanes, i8x16.splat(i8(min<u32>(length, 16))));
    v128.store(target, v128.bitselect(reverseBytes(v128.load(start + length - 16)), i8x16.splat(sign), isGiven));
  }
  return true;
}

export function intsToDoubles(target: usize, source: usize, count: u32, signed: bool): void {
  for (let i: u32 = 0; i < count; i++) {
    const value = load<i32>(source + (i << 2));
    store<f64>(target + (i << 3), signed ? f64(value) : f64(u32(value)));
  }
}

export function floatsToDoubles(target: usize, source: usize, count: u32): void {
  for (let i: u32 = 0; i < count; i++) store<f64>(target + (i << 3), load<f32>(source + (i << 2)));
}

/** Undoes BYTE_STREAM_SPLIT, which stores the first bytes of all values, then the second bytes, and so on. */
export function interleaveStreams(target: usize, source: usize, count: u32, width: u32): void {
  let stream: u32 = 0;
  for (; stream + 4 <= width; stream += 4) {
    const first = source + stream * count;
    for (let i: u32 = 0; i < count; i++) {
      const low = u32(load<u8>(first + i)) | (u32(load<u8>(first + count + i)) << 8);
      const high = u32(load<u8>(first + 2 * count + i)) | (u32(load<u8>(first + 3 * count + i)) << 8);
      store<u32>(target + i * width + stream, low | (high << 16));
    }
  }
  for (; stream < width; stream++) {
    for (let i: u32 = 0; i < count; i++) store<u8>(target + i * width + stream, load<u8>(source + stream * count + i));
  }
}

/** The halves are in views. Moved into a float's place, one only lacks the difference of the two exponents' biases. */
export function halvesToFloats(target: usize, views: usize, count: u32): void {
  for (let i: u32 = 0; i < count; i++) {
    const half = u32(load<u16>(viewStart(viewAt(views, i))));
    const bits = ((half & 0x8000) << 16) | ((half & 0x7fff) << 13);
    const isFinite = (half & 0x7c00) != 0x7c00;
    store<f32>(
      target + (i << 2),
      isFinite ? reinterpret<f32>(bits) * reinterpret<f32>((127 + 112) << 23) : reinterpret<f32>(bits | 0x7f800000),
    );
  }
}
