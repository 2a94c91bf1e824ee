// Arrow's values of a fixed width, in the layouts of `columns/storage.ts`.
import type * as arrow from 'apache-arrow';
import { storageOf, widthOf } from '../../columns/storage.js';
import type { DataType, DecimalType } from '../../types/data-type.js';
import { IntervalUnit, TypeId } from './arrow-types.js';
import { forEachValue, invalidValue, type Run } from './runs.js';

/** Gives false for a value that the type cannot hold. */
type Write = (data: arrow.Data, index: number, at: number) => boolean | void;

const MICROSECOND_UNIT = 2;
const MILLISECONDS_PER_DAY = 86_400_000;

export function packFixedWidth(type: DataType, runs: readonly Run[], rows: number, column: string): Uint8Array {
  const width = widthOf(type);
  const bytes = new Uint8Array(rows * width);
  const source = runs.find(({ data }) => data)?.data?.type;
  const write = source && writerOf(source, type, new DataView(bytes.buffer));
  if (write) {
    forEachValue(runs, (data, index, row) => {
      if (write(data, index, row * width) === false) throw invalidValue(column, `a value of ${source} is out of range`);
    });
    return bytes;
  }
  let at = 0;
  for (const run of runs) {
    const values: ArrayBufferView | undefined = run.data?.values;
    if (values && (run.start + run.rows) * width > values.byteLength)
      throw invalidValue(column, 'its data is cut short');
    if (values) bytes.set(new Uint8Array(values.buffer, values.byteOffset + run.start * width, run.rows * width), at);
    at += run.rows * width;
  }
  return bytes;
}

/** None where Arrow's bytes are already ours. */
function writerOf(source: arrow.DataType, type: DataType, view: DataView): Write | undefined {
  switch (source.typeId as number) {
    case TypeId.bool:
      return ({ values, offset }, i, at) => view.setUint8(at, (values[(offset + i) >>> 3] >> ((offset + i) & 7)) & 1);
    case TypeId.int:
      return (source as arrow.Int).isSigned ? undefined : unsignedWriter(type, view);
    case TypeId.float:
      if ((source as arrow.Float).precision !== 0) return undefined;
      return ({ values }, i, at) => view.setFloat32(at, halfToNumber(values[i]), true);
    case TypeId.decimal:
      return decimalWriter(type as DecimalType, view);
    case TypeId.date:
      if ((source as arrow.Date_).unit === 0) return undefined;
      return ({ values }, i, at) => {
        const days = Math.floor(Number(values[i]) / MILLISECONDS_PER_DAY);
        view.setInt32(at, days, true);
        return (days | 0) === days;
      };
    case TypeId.time: {
      const { unit } = source as arrow.Time;
      return ({ values }, i, at) => {
        const microseconds = unit === MICROSECOND_UNIT ? BigInt(values[i]) : toMicroseconds(BigInt(values[i]), unit);
        view.setBigInt64(at, microseconds * 1000n, true);
        return microseconds >= 0n && microseconds < MILLISECONDS_PER_DAY * 1000;
      };
    }
    case TypeId.timestamp:
    case TypeId.duration: {
      const { unit } = source as arrow.Timestamp;
      if (unit === MICROSECOND_UNIT) return undefined;
      return ({ values }, i, at) => {
        const microseconds = toMicroseconds(values[i], unit);
        view.setBigInt64(at, microseconds, true);
        return BigInt.asIntN(64, microseconds) === microseconds;
      };
    }
    default:
      return intervalWriter((source as arrow.Interval).unit, view);
  }
}

function unsignedWriter(type: DataType, view: DataView): Write {
  if (type.kind === 'short') return ({ values }, i, at) => view.setUint8(at, values[i]);
  if (type.kind === 'decimal') return ({ values }, i, at) => view.setBigUint64(at, values[i], true);
  return ({ values }, i, at) => view.setUint32(at, values[i], true);
}

function halfToNumber(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15));
}

function decimalWriter(type: DecimalType, view: DataView): Write {
  const bound = 10n ** BigInt(type.precision);
  const wide = storageOf(type) === 'i128';
  return ({ values, stride }, i, at) => {
    let unscaled = BigInt(values[(i + 1) * stride - 1] | 0);
    for (let word = stride - 2; word >= 0; word--) unscaled = (unscaled << 32n) | BigInt(values[i * stride + word]);
    view.setBigInt64(at, unscaled, true);
    if (wide) view.setBigInt64(at + 8, unscaled >> 64n, true);
    return unscaled < bound && unscaled > -bound;
  };
}

/** Arrow's units are seconds, milliseconds, microseconds and nanoseconds. The last round down. */
function toMicroseconds(value: bigint, unit: number): bigint {
  if (unit < MICROSECOND_UNIT) return value * (unit === 0 ? 1_000_000n : 1000n);
  return (value < 0n ? value - 999n : value) / 1000n;
}

function intervalWriter(unit: number, view: DataView): Write | undefined {
  if (unit === IntervalUnit.yearMonth) return undefined;
  if (unit === IntervalUnit.dayTime) {
    return ({ values }, i, at) => {
      view.setInt32(at + 4, values[2 * i], true);
      view.setBigInt64(at + 8, BigInt(values[2 * i + 1]) * 1000n, true);
    };
  }
  return ({ values }, i, at) => {
    view.setInt32(at, values[4 * i], true);
    view.setInt32(at + 4, values[4 * i + 1], true);
    view.setBigInt64(at + 8, ((BigInt(values[4 * i + 3]) << 32n) | BigInt(values[4 * i + 2] >>> 0)) / 1000n, true);
  };
}
