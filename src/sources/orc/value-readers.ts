// Which types a stored column can be read as, and how.
import { MAX_PRECISION_IN_64_BITS, storageOf, widthOf } from '../../columns/storage.js';
import { vectorOf } from '../../columns/values.js';
import type { Address, Heap } from '../../memory/heap.js';
import * as T from '../../types/data-type.js';
import { powerOfTen } from '../../types/decimal.js';
import { quoteType, sameType } from '../../types/type-names.js';
import type { ValueReader } from './presence.js';
import { BYTE_RUNS, FLAG_RUNS, integerRuns, type RunDecoder, WIDE_VARINTS } from './run-decoder.js';
import type { Stored } from './split.js';
import { stringReader } from './string-readers.js';
import type { Stripe } from './stripe.js';
import { timestampReader } from './timestamp-reader.js';

type Kernel = (kernels: Heap['kernels'], target: Address, source: Address, count: number) => unknown;

const WIDE_DECIMAL = T.decimalType(T.MAX_DECIMAL_PRECISION, 0);

/** A narrower number is allowed too, and fails at the first value that does not fit. */
export function canRead({ kind, type: own }: Stored, type: T.DataType): boolean {
  if (!own) return false;
  if (sameType(own, type)) return true;
  if (T.isIntegral(own)) return T.isNumeric(type) || (kind === 'bigint' && type.kind === 'timestampNtz');
  switch (own.kind) {
    case 'float':
      return type.kind === 'double';
    case 'string':
      return type.kind === 'binary';
    case 'timestamp':
      return type.kind === 'timestampNtz';
    case 'time':
      return type.kind === 'time' && type.precision >= own.precision;
    case 'timestampNtz':
    case 'yearMonthInterval':
    case 'dayTimeInterval':
      return T.isIntegral(type) || type.kind === own.kind;
    default:
      return type.kind === own.kind;
  }
}

/** `canRead(stored, type)` must hold. */
export function valueReader(type: T.DataType, stored: Stored, stripe: Stripe): ValueReader {
  const { id, kind } = stored;
  switch (kind) {
    case 'boolean':
      return decoded(stripe.runs(id, 'DATA', FLAG_RUNS));
    case 'tinyint': {
      const bytes = decoded(stripe.runs(id, 'DATA', BYTE_RUNS));
      if (type.kind === 'byte') return bytes;
      const longs = converted(bytes, 8, (kernels, ...args) => kernels.widenToLongs(...args, 1, 1));
      return fromLongs(longs, type, stripe);
    }
    case 'float':
    case 'double': {
      const data = stripe.stream(id, 'DATA');
      const read: ValueReader = (count) => data.take(count * (kind === 'float' ? 4 : 8));
      return type.kind === kind ? read : converted(read, 8, (kernels, ...args) => kernels.floatsToDoubles(...args));
    }
    case 'decimal':
      return decimalReader(type as T.DecimalType, stored, stripe);
    case 'timestamp':
    case 'timestamp with local time zone':
      return timestampReader(type, stored, stripe);
    default: {
      if (storageOf(type) === 'view') return stringReader(id, 'DATA', stripe);
      const read = fromLongs(decoded(stripe.integers(id, 'DATA', true)), type, stripe);
      const isHybrid = kind === 'date' && stripe.conventions.hasHybridCalendar;
      return isHybrid ? converted(read, 4, (kernels, ...args) => kernels.rebaseJulianDays(...args)) : read;
    }
  }
}

function decoded(decoder: RunDecoder): ValueReader {
  return (count) => decoder.read(count);
}

function converted(read: ValueReader, width: number, kernel: Kernel): ValueReader {
  return (count, scratch) => {
    const source = read(count, scratch);
    const target = scratch.allocate(count * width);
    kernel(scratch.heap.kernels, target, source, count);
    return target;
  };
}

/** For a kernel that tells whether every value fitted. */
function checked(read: ValueReader, type: T.DataType, kernel: Kernel): ValueReader {
  return converted(read, widthOf(type), (...args) => {
    if (!kernel(...args)) throw new Error(`a value is too large for ${quoteType(type)}`);
  });
}

function fromLongs(read: ValueReader, type: T.DataType, stripe: Stripe): ValueReader {
  const width = widthOf(type);
  if (type.kind === 'decimal') return longsAsDecimals(read, 0, type, stripe);
  if (T.isFloating(type)) return converted(read, width, (kernels, ...args) => kernels.longsToFloating(...args, width));
  return width === 8 ? read : checked(read, type, (kernels, ...args) => kernels.narrowLongs(...args, width));
}

function decimalReader(type: T.DecimalType, { id, type: own }: Stored, stripe: Stripe): ValueReader {
  const { precision, scale } = own as T.DecimalType;
  if (stripe.conventions.hasIntegerDecimals && precision <= MAX_PRECISION_IN_64_BITS) {
    return longsAsDecimals(decoded(stripe.runs(id, 'DATA', integerRuns(2, true))), scale, type, stripe);
  }
  return rescaled(decoded(stripe.runs(id, 'DATA', WIDE_VARINTS)), stripe.integers(id, 'SECONDARY', true), type, stripe);
}

function longsAsDecimals(read: ValueReader, scale: number, type: T.DecimalType, stripe: Stripe): ValueReader {
  const wide = converted(read, 16, (kernels, ...args) => kernels.extendLongs(...args, true));
  return rescaled(wide, scale, type, stripe);
}

/** From 16-byte integers that have one scale, or each its own. */
function rescaled(read: ValueReader, scales: RunDecoder | number, type: T.DecimalType, stripe: Stripe): ValueReader {
  const bound = vectorOf(WIDE_DECIMAL, [powerOfTen(type.precision)], stripe.arena).values;
  return checked(read, type, (kernels, target, source, count) => {
    const [each, all] = typeof scales === 'number' ? [0, scales] : [scales.read(count), 0];
    return kernels.rescaleDecimals(target, widthOf(type), source, each, all, count, type.scale, bound);
  });
}
