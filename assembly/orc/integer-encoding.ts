// Writes version 2 of the integer runs, which `integer-runs.ts` describes. It never patches: compression does as well.
import { writeVarint } from '../parquet/varint';
import { codeOfWidth, pack, widthOfCode } from './bit-packing';
import { DELTA, DIRECT } from './integer-runs';
import { zigzag } from './varints';

const MAX_RUN: u32 = 512;
/** Fewer even steps than this save less than it costs to end the run before them and begin one after. */
const MIN_EVEN_RUN: u32 = 12;

function valueAt(values: usize, index: u32): i64 {
  return load<i64>(values + (index << 3));
}

/** How many values from the first on are the same step apart. A step may wrap around, as it does in readers. */
function evenLength(values: usize, count: u32): u32 {
  if (count < 2) return count;
  const step = valueAt(values, 1) - valueAt(values, 0);
  let length: u32 = 2;
  while (length < count && valueAt(values, length) - valueAt(values, length - 1) == step) length++;
  return length;
}

/** How many values come before the next long row of even steps. */
function unevenLength(values: usize, count: u32): u32 {
  let even: u32 = 2;
  for (let i: u32 = 3; i < count; i++) {
    const middle = valueAt(values, i - 1);
    even = select<u32>(even + 1, 2, valueAt(values, i) - middle == middle - valueAt(values, i - 2));
    if (even == MIN_EVEN_RUN) return i + 1 - even;
  }
  return count;
}

function writeHeader(at: usize, kind: u32, code: u32, length: u32): usize {
  store<u16>(at, bswap<u16>(u16((kind << 14) | (code << 9) | (length - 1))));
  return at + 2;
}

function writeDeltaStart(at: usize, values: usize, code: u32, length: u32, signed: bool): usize {
  const first = valueAt(values, 0);
  at = writeVarint(writeHeader(at, DELTA, code, length), signed ? zigzag(first) : first);
  return writeVarint(at, zigzag(valueAt(values, 1) - first));
}

/** Whole bytes and their halves compress far better than other widths, and unpack faster. */
function alignedCode(seen: u64): u32 {
  const bits = 64 - u32(clz(seen));
  return codeOfWidth(bits <= 2 ? bits : bits <= 4 ? 4 : (bits + 7) & ~7);
}

/** As steps if the values never fall and that is smaller, else directly. */
function writeUneven(at: usize, values: usize, length: u32, signed: bool): usize {
  let seen: u64 = 0;
  let steps: u64 = 0;
  let previous = valueAt(values, 0);
  for (let i: u32 = 0; i < length; i++) {
    const value = valueAt(values, i);
    seen |= signed ? zigzag(value) : value;
    steps |= value - previous;
    previous = value;
  }
  // A delta run has no code for a width of 1.
  const stepCode = alignedCode(steps | 2);
  const code = alignedCode(seen);
  if (length > MIN_EVEN_RUN && stepCode < code && seen >> 62 == 0) {
    at = writeDeltaStart(at, values, stepCode, length, signed);
    for (let i = length - 1; i >= 2; i--) store<i64>(values + (i << 3), valueAt(values, i) - valueAt(values, i - 1));
    return pack(at, values + 16, length - 2, widthOfCode(stepCode));
  }
  if (signed) for (let i: u32 = 0; i < length; i++) store<u64>(values + (i << 3), zigzag(valueAt(values, i)));
  return pack(writeHeader(at, DIRECT, code, length), values, length, widthOfCode(code));
}

/** Encodes i64 values, which it overwrites, in at most 10 bytes each. Returns how many bytes they took. */
export function encodeIntegerRuns(target: usize, values: usize, count: u32, signed: bool): u32 {
  let at = target;
  while (count > 0) {
    const most = min(count, MAX_RUN);
    let length = evenLength(values, most);
    if (length >= MIN_EVEN_RUN) {
      at = writeDeltaStart(at, values, 0, length, signed);
    } else {
      length = unevenLength(values, most);
      at = writeUneven(at, values, length, signed);
    }
    values += length << 3;
    count -= length;
  }
  return u32(at - target);
}
