// What file formats do to whole arrays of values, on their way to or from a vector.
import type { Arena } from '../memory/arena.js';
import type { Address, Heap } from '../memory/heap.js';
import type { DecimalType } from '../types/data-type.js';
import { MAX_PRECISION_IN_64_BITS } from './storage.js';

/** 10^9 is the largest power of ten in 32 bits. */
const DIGITS_PER_WIDE_STEP = 9;

/** From one array of values to another. It allocates in `arena`, or returns its input. */
export type Conversion = (values: Address, count: number, arena: Arena) => Address;

type Kernel = (kernels: Heap['kernels'], target: Address, source: Address, count: number) => unknown;

export function step(width: number, kernel: Kernel): Conversion {
  return (values, count, arena) => {
    const target = arena.allocate(count * width);
    kernel(arena.heap.kernels, target, values, count);
    return target;
  };
}

/** A step whose kernel tells whether every value fitted. */
function checkedStep(width: number, kernel: Kernel): Conversion {
  return step(width, (...args) => {
    if (!kernel(...args)) throw new Error('a value is too large for the type that it is read as');
  });
}

/** A step in JavaScript, for what is rare. */
export function mapLongs(convert: (value: bigint) => bigint): Conversion {
  return (values, count, arena) => {
    const { view } = arena.heap;
    const target = arena.allocate(count * 8);
    for (let at = 0; at < count * 8; at += 8)
      view.setBigInt64(target + at, convert(view.getBigInt64(values + at, true)), true);
    return target;
  };
}

export function chain(...steps: (Conversion | false | undefined)[]): Conversion {
  const taken = steps.filter((convert) => typeof convert === 'function');
  return (values, count, arena) => taken.reduce((source, convert) => convert(source, count, arena), values);
}

export const toLongs = (signed: boolean): Conversion =>
  step(8, (kernels, ...args) => kernels.extendInts(...args, signed));
export const toWide = (signed: boolean): Conversion =>
  step(16, (kernels, ...args) => kernels.extendLongs(...args, signed));
export const times = (factor: bigint): Conversion =>
  checkedStep(8, (kernels, ...args) => kernels.scaleLongs(...args, factor));
export const toDoubles = step(8, (kernels, ...args) => kernels.floatsToDoubles(...args));
export const toCoarserUnit = step(8, (kernels, ...args) => kernels.divideByThousand(...args));
export const toNarrow = (width: number): Conversion =>
  checkedStep(width, (kernels, ...args) => kernels.narrowInts(...args, width));
export const fromBigEndian = (width: number): Conversion =>
  checkedStep(width, (kernels, ...args) => kernels.bigEndianToIntegers(...args, width));

/** For unscaled values that have the width of `type` already. Undefined if that cannot hold every stored value. */
export function widenDecimals(stored: DecimalType, type: DecimalType): Conversion | undefined {
  const digits = type.scale - stored.scale;
  if (digits < 0 || type.precision - stored.precision < digits) return undefined;
  if (digits === 0) return chain();
  return type.precision > MAX_PRECISION_IN_64_BITS ? shiftWide(digits) : times(10n ** BigInt(digits));
}

function shiftWide(digits: number): Conversion {
  const now = Math.min(digits, DIGITS_PER_WIDE_STEP);
  const shift = step(16, (kernels, ...args) => kernels.scaleWideIntegers(...args, 10 ** now));
  return chain(shift, digits > now && shiftWide(digits - now));
}
