// Rows are encoded a column at a time: first every column adds to `lengths`, then each writes at `cursors`.
import { END, ESCAPE, PRESENT } from '../../src/columns/row-encoding-layout';
import { isValid } from '../columns/flags';
import { indexAt } from '../columns/gather';
import { viewAt, viewLength, viewStart, writeView } from '../columns/views';

function addTo(numbers: usize, row: u32, amount: u32): void {
  store<u32>(numbers + (row << 2), indexAt(numbers, row) + amount);
}

/** How many of the bytes are 0 or 1. */
function countEscapes(start: usize, length: u32): u32 {
  let count: u32 = 0;
  for (let i: u32 = 0; i < length; i += 16) {
    const low = i8x16.bitmask(i8x16.le_u(v128.load(start + i), i8x16.splat(i8(ESCAPE))));
    count += popcnt(low & ((1 << min<u32>(length - i, 16)) - 1));
  }
  return count;
}

export function measureStrings(lengths: usize, views: usize, validity: usize, rows: u32): void {
  for (let row: u32 = 0; row < rows; row++) {
    if (!isValid(validity, row)) continue;
    const view = viewAt(views, row);
    addTo(lengths, row, viewLength(view) + countEscapes(viewStart(view), viewLength(view)) + 1);
  }
}

// `inner` holds the bounds of the encoded fields or elements. With `lists`, a row is a run of them; without, just one.

function innerStart(inner: usize, lists: usize, row: u32): u32 {
  return indexAt(inner, lists ? indexAt(lists, 2 * row) : row);
}

function innerEnd(inner: usize, lists: usize, row: u32): u32 {
  return indexAt(inner, lists ? indexAt(lists, 2 * row) + indexAt(lists, 2 * row + 1) : row + 1);
}

export function measureNested(lengths: usize, inner: usize, lists: usize, validity: usize, rows: u32): void {
  for (let row: u32 = 0; row < rows; row++) {
    if (isValid(validity, row))
      addTo(lengths, row, innerEnd(inner, lists, row) - innerStart(inner, lists, row) + u32(lists != 0));
  }
}

export function sumLengths(lengths: usize, rows: u32): f64 {
  let total: u64 = 0;
  for (let row: u32 = 0; row < rows; row++) total += indexAt(lengths, row);
  return f64(total);
}

/** Writes the `rows + 1` addresses that bound rows of `fixed` bytes more than their lengths. */
export function placeRows(bounds: usize, lengths: usize, fixed: u32, address: usize, rows: u32): void {
  for (let row: u32 = 0; row < rows; row++) {
    store<u32>(bounds + (row << 2), address);
    address += indexAt(lengths, row) + fixed;
  }
  store<u32>(bounds + (rows << 2), address);
}

function encodeNumbers<T>(
  cursors: usize,
  values: usize,
  validity: usize,
  rows: u32,
  isFloat: bool,
  nullMarker: u8,
  flip: T,
): void {
  const bits = i32(sizeof<T>()) * 8;
  const sign = <T>(u64(1) << (bits - 1));
  for (let row: u32 = 0; row < rows; row++) {
    const at = indexAt(cursors, row);
    const value = load<T>(values + row * sizeof<T>());
    const ordered = <T>(isFloat && (value & sign) != 0 ? ~value : value ^ sign);
    const valid = isValid(validity, row);
    store<u8>(at, valid ? u8(PRESENT) : nullMarker);
    store<T>(at, valid ? bswap<T>(<T>(ordered ^ flip)) : 0, 1);
    addTo(cursors, row, 1 + u32(sizeof<T>()));
  }
}

function encodeWide(cursors: usize, values: usize, validity: usize, rows: u32, nullMarker: u8, flip: u64): void {
  for (let row: u32 = 0; row < rows; row++, values += 16) {
    const at = indexAt(cursors, row);
    const valid = isValid(validity, row);
    store<u8>(at, valid ? u8(PRESENT) : nullMarker);
    store<u64>(at, valid ? bswap<u64>(load<u64>(values, 8) ^ (u64(1) << 63) ^ flip) : 0, 1);
    store<u64>(at, valid ? bswap<u64>(load<u64>(values) ^ flip) : 0, 9);
    addTo(cursors, row, 17);
  }
}

export function encodeFixed(
  cursors: usize,
  values: usize,
  width: u32,
  isFloat: u32,
  validity: usize,
  rows: u32,
  nullMarker: u8,
  descending: u32,
): void {
  const flip = descending ? u64.MAX_VALUE : 0;
  if (width == 8) encodeNumbers<u64>(cursors, values, validity, rows, isFloat != 0, nullMarker, flip);
  else if (width == 4) encodeNumbers<u32>(cursors, values, validity, rows, isFloat != 0, nullMarker, u32(flip));
  else if (width == 2) encodeNumbers<u16>(cursors, values, validity, rows, false, nullMarker, u16(flip));
  else if (width == 1) encodeNumbers<u8>(cursors, values, validity, rows, false, nullMarker, u8(flip));
  else encodeWide(cursors, values, validity, rows, nullMarker, flip);
}

/** Copies exactly `length` bytes, since the next row's lie right behind. Returns the end of the copy. */
function copyFlipped(target: usize, source: usize, length: u32, flip: u8): usize {
  let i: u32 = 0;
  for (; i + 16 <= length; i += 16) v128.store(target + i, v128.xor(v128.load(source + i), i8x16.splat(flip)));
  for (; i + 4 <= length; i += 4) store<u32>(target + i, load<u32>(source + i) ^ (u32(flip) * 0x01010101));
  for (; i < length; i++) store<u8>(target + i, load<u8>(source + i) ^ flip);
  return target + length;
}

function copyEscaped(target: usize, source: usize, length: u32, flip: u8): usize {
  if (countEscapes(source, length) == 0) return copyFlipped(target, source, length, flip);
  for (const end = source + length; source < end; source++) {
    let byte = load<u8>(source);
    if (byte <= u8(ESCAPE)) {
      store<u8>(target++, u8(ESCAPE) ^ flip);
      byte++;
    }
    store<u8>(target++, byte ^ flip);
  }
  return target;
}

export function encodeStrings(
  cursors: usize,
  views: usize,
  validity: usize,
  rows: u32,
  nullMarker: u8,
  descending: u32,
): void {
  const flip: u8 = descending ? 0xff : 0;
  for (let row: u32 = 0; row < rows; row++) {
    let at: usize = indexAt(cursors, row);
    const valid = isValid(validity, row);
    store<u8>(at++, valid ? u8(PRESENT) : nullMarker);
    if (valid) {
      const view = viewAt(views, row);
      at = copyEscaped(at, viewStart(view), viewLength(view), flip);
      store<u8>(at++, u8(END) ^ flip);
    }
    store<u32>(cursors + (row << 2), at);
  }
}

export function encodeNested(
  cursors: usize,
  inner: usize,
  lists: usize,
  validity: usize,
  rows: u32,
  nullMarker: u8,
  descending: u32,
): void {
  const flip: u8 = descending ? 0xff : 0;
  for (let row: u32 = 0; row < rows; row++) {
    let at: usize = indexAt(cursors, row);
    const valid = isValid(validity, row);
    store<u8>(at++, valid ? u8(PRESENT) : nullMarker);
    if (valid) {
      const start = innerStart(inner, lists, row);
      at = copyFlipped(at, start, innerEnd(inner, lists, row) - start, flip);
      if (lists) store<u8>(at++, u8(END) ^ flip);
    }
    store<u32>(cursors + (row << 2), at);
  }
}

export function viewsOfRows(views: usize, bounds: usize, rows: u32): void {
  for (let row: u32 = 0; row < rows; row++) {
    writeView(viewAt(views, row), indexAt(bounds, row), indexAt(bounds, row + 1) - indexAt(bounds, row));
  }
}

/** Gives every NaN the same bits, and unless `keepSign` is set, turns -0 into 0. */
export function normalizeFloats(target: usize, values: usize, width: u32, keepSign: u32, rows: u32): void {
  const zero: f64 = keepSign ? -0.0 : 0.0;
  for (let at: usize = 0; at < rows * width; at += width) {
    if (width == 8) {
      const value = load<f64>(values + at) + zero;
      store<u64>(target + at, value == value ? reinterpret<u64>(value) : 0x7ff8000000000000);
    } else {
      const value = load<f32>(values + at) + f32(zero);
      store<u32>(target + at, value == value ? reinterpret<u32>(value) : 0x7fc00000);
    }
  }
}
