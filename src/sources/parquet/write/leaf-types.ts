// How each of Spark's flat types is stored.
import { chain, type Conversion, step } from '../../../columns/conversion-steps.js';
import { rebaseDays, rebaseTimestamps } from '../../../columns/rebase.js';
import { widthOf } from '../../../columns/storage.js';
import { flatten, type Vector } from '../../../columns/vector.js';
import type { Arena } from '../../../memory/arena.js';
import type { Address, Heap } from '../../../memory/heap.js';
import * as T from '../../../types/data-type.js';
import type { PhysicalType } from '../format.js';
import { ThriftByte, type ThriftStruct } from './thrift-writer.js';
import type { WriteOptions } from './write-options.js';

export interface LeafType {
  readonly physical: PhysicalType;
  /** The fields of its schema element that say what it means. */
  readonly annotation: ThriftStruct;
  /** What the values are once they are prepared. Dictionaries and statistics work on these. */
  readonly prepared: T.DataType;
  readonly prepare?: Conversion;
  /** The bytes of a value in the PLAIN encoding, besides those of a string. Booleans are packed when their page ends. */
  readonly plainBytes: number;
  /** Absent where the prepared values are in the PLAIN encoding already. */
  readonly encode?: (kernels: Heap['kernels'], target: Address, values: Address, count: number) => void;
}

const MAX_INT_DIGITS = 9;
const MAX_LONG_DIGITS = 18;

/** The older ConvertedType by its number, and the LogicalType. */
export function annotate(converted: number | undefined, logical: ThriftStruct | undefined): ThriftStruct {
  return { 6: converted, 10: logical };
}

function asIs(physical: PhysicalType, prepared: T.DataType, annotation: ThriftStruct = {}): LeafType {
  return { physical, annotation, prepared, plainBytes: widthOf(prepared) };
}

export function leafTypeOf(type: T.DataType, options: WriteOptions): LeafType {
  switch (type.kind) {
    case 'null':
      return asIs('BOOLEAN', T.BOOLEAN, annotate(undefined, { 11: {} }));
    case 'boolean':
      return asIs('BOOLEAN', type);
    case 'byte':
    case 'short': {
      const width = widthOf(type);
      const annotation = annotate(14 + width, { 10: { 1: new ThriftByte(8 * width), 2: true } });
      const prepare = step(4, (kernels, ...args) => kernels.widenToInts(...args, width));
      return { ...asIs('INT32', T.INTEGER, annotation), prepare };
    }
    case 'integer':
    case 'yearMonthInterval':
      return asIs('INT32', T.INTEGER);
    case 'long':
    case 'dayTimeInterval':
      return asIs('INT64', T.LONG);
    case 'float':
      return asIs('FLOAT', type);
    case 'double':
      return asIs('DOUBLE', type);
    case 'string':
    case 'binary':
      return {
        physical: 'BYTE_ARRAY',
        annotation: type.kind === 'string' ? annotate(0, { 1: {} }) : {},
        prepared: T.BINARY,
        plainBytes: 4,
        encode: (kernels, ...args) => kernels.writeByteArrays(...args),
      };
    case 'date': {
      const prepare = options.datetimeRebase && rebaseDays(options.datetimeRebase, 'write');
      return { ...asIs('INT32', T.INTEGER, annotate(6, { 6: {} })), prepare };
    }
    case 'timestamp':
      return timestampType(options);
    case 'timestampNtz':
      return asIs('INT64', T.LONG, annotate(undefined, { 8: { 1: false, 2: { 2: {} } } }));
    case 'time': {
      const prepare = step(8, (kernels, ...args) => kernels.divideByThousand(...args));
      return { ...asIs('INT64', T.LONG, annotate(8, { 7: { 1: false, 2: { 2: {} } } })), prepare };
    }
    case 'decimal':
      return decimalType(type, options);
    default:
      throw new Error(`${type.kind} is no type of a Parquet leaf`);
  }
}

function timestampType({ timestampType: stored, datetimeRebase, int96Rebase }: WriteOptions): LeafType {
  const rebase = stored === 'INT96' ? int96Rebase : datetimeRebase;
  const isMillis = stored === 'TIMESTAMP_MILLIS';
  const prepare = chain(
    rebase && rebaseTimestamps(rebase, 'write'),
    isMillis && step(8, (kernels, ...args) => kernels.divideByThousand(...args)),
  );
  if (stored !== 'INT96') {
    const annotation = annotate(isMillis ? 9 : 10, { 8: { 1: true, 2: { [isMillis ? 1 : 2]: {} } } });
    return { ...asIs('INT64', T.LONG, annotation), prepare };
  }
  const encode: LeafType['encode'] = (kernels, ...args) => kernels.microsecondsToInt96(...args);
  return { ...asIs('INT96', T.LONG), prepare, plainBytes: 12, encode };
}

function decimalType(type: T.DecimalType, { isLegacyFormat }: WriteOptions): LeafType {
  const { precision, scale } = type;
  const annotation = { ...annotate(5, { 5: { 1: scale, 2: precision } }), 7: scale, 8: precision };
  if (isLegacyFormat || precision > MAX_LONG_DIGITS) {
    const bytes = Math.ceil((precision * Math.log2(10) + 1) / 8);
    return {
      physical: 'FIXED_LEN_BYTE_ARRAY',
      annotation: { ...annotation, 2: bytes },
      prepared: type,
      plainBytes: bytes,
      encode: (kernels, ...args) => kernels.integersToBigEndian(...args, widthOf(type), bytes),
    };
  }
  if (precision > MAX_INT_DIGITS) return asIs('INT64', T.LONG, annotation);
  const prepare = step(4, (kernels, target, source, count) => kernels.copyStrided(target, 4, source, 8, 4, count));
  return { ...asIs('INT32', T.INTEGER, annotation), prepare };
}

export function preparedValues({ prepare }: LeafType, vector: Vector, count: number, scratch: Arena): Address {
  const { values } = flatten(vector, count, scratch);
  return prepare ? prepare(values, count, scratch) : values;
}

export function plainBytesOf(
  { physical, plainBytes }: LeafType,
  values: Address,
  count: number,
  { heap }: Arena,
): number {
  return count * plainBytes + (physical === 'BYTE_ARRAY' ? heap.kernels.sumViewLengths(values, count) : 0);
}

export function encodePlain(type: LeafType, target: Address, values: Address, count: number, { heap }: Arena): void {
  if (type.encode) type.encode(heap.kernels, target, values, count);
  else heap.kernels.copyShort(target, values, count * type.plainBytes);
}
