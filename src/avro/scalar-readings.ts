// Which types a value without others in it can be read as, and how.
import * as steps from '../columns/conversion-steps.js';
import { type Rebase, rebaseDays, rebaseTimestamps } from '../columns/rebase.js';
import { MAX_PRECISION_IN_64_BITS, widthOf } from '../columns/storage.js';
import { readValues } from '../columns/values.js';
import { flatVector } from '../columns/vector.js';
import { VIEW_BYTES } from '../columns/view-layout.js';
import { MICROSECONDS_PER } from '../types/calendar.js';
import type { DataType, DecimalType } from '../types/data-type.js';
import * as layout from './avro-layout.js';
import type { Schema } from './schema.js';
import { decimalOf, scalarTypeOf, timestampOf } from './spark-types.js';
import { type Reading, Step } from './steps.js';

type Plan = readonly [step: Step, ...conversions: (steps.Conversion | false | undefined)[]];

const toNanoseconds = steps.mapLongs((microseconds) => {
  if (microseconds < 0n || microseconds >= MICROSECONDS_PER.day) throw new Error('a time of day is out of range');
  return microseconds * 1000n;
});

/** `written` is the same as `read`, or can be promoted to it. Undefined if `read` cannot be read as the type. */
export function readScalar(written: Schema, read: Schema, type: DataType, rebase?: Rebase): Reading | undefined {
  const plan = planOf(written, read, type, rebase);
  if (!plan) return undefined;
  const [step, ...conversions] = plan;
  const convert = steps.chain(...conversions);
  return {
    step,
    build: (rows, validity, scratch) => flatVector(type, rows, convert(step.values, rows, scratch), validity),
  };
}

function planOf(written: Schema, read: Schema, type: DataType, rebase: Rebase | undefined): Plan | undefined {
  const { kind } = type;
  const views = (): Step =>
    read.type === 'fixed' ? Step.storing(layout.FIXED, VIEW_BYTES, read.size) : Step.storing(layout.BYTES, VIEW_BYTES);
  switch (read.type) {
    case 'boolean':
      return kind === 'boolean' ? [Step.storing(layout.BOOLEAN, 1)] : undefined;
    case 'int':
      return fromInt(scalarTypeOf(read)!, type, rebase);
    case 'long':
      return fromLong(read, type, rebase);
    case 'float':
      if (kind !== 'float' && kind !== 'double') return undefined;
      return [
        Step.storing(written.type === 'float' ? layout.FLOAT : layout.LONG_AS_FLOAT, 4),
        kind === 'double' && steps.toDoubles,
      ];
    case 'double':
      if (kind !== 'double') return undefined;
      if (written.type === 'float') return [Step.storing(layout.FLOAT, 4), steps.toDoubles];
      return [Step.storing(written.type === 'double' ? layout.DOUBLE : layout.LONG_AS_DOUBLE, 8)];
    case 'string':
      return kind === 'string' ? [views()] : undefined;
    case 'bytes':
    case 'fixed': {
      if (type.kind !== 'decimal') return kind === 'binary' ? [views()] : undefined;
      const widening = toDecimal(decimalOf(read), type);
      return widening && [views(), steps.fromBigEndian(widthOf(type)), widening];
    }
    default:
      return undefined;
  }
}

function fromInt(stored: DataType, type: DataType, rebase: Rebase | undefined): Plan | undefined {
  const ints = Step.storing(layout.INT, 4);
  const days = rebase && rebaseDays(rebase, 'read');
  switch (type.kind) {
    case 'byte':
    case 'short':
      return [ints, steps.toNarrow(widthOf(type))];
    case 'integer':
      return [ints];
    case 'long':
      return [Step.storing(layout.LONG, 8)];
    case 'double':
      return [Step.storing(layout.LONG_AS_DOUBLE, 8)];
    case 'date':
      return stored.kind === 'yearMonthInterval' ? undefined : [ints, days];
    case 'yearMonthInterval':
      return stored.kind === 'date' ? undefined : [ints];
    case 'timestampNtz':
      return stored.kind === 'date' ? [ints, days, steps.toLongs(true), steps.times(MICROSECONDS_PER.day)] : undefined;
    default:
      return undefined;
  }
}

function fromLong(read: Schema, type: DataType, rebase: Rebase | undefined): Plan | undefined {
  const longs = Step.storing(layout.LONG, 8);
  const stored = scalarTypeOf(read)!;
  const isPlain = stored.kind === 'long' && read.properties.logicalType === undefined;
  switch (type.kind) {
    case 'long':
      return [longs];
    case 'time':
      return stored.kind === 'time' && stored.precision <= type.precision ? [longs, toNanoseconds] : undefined;
    case 'dayTimeInterval':
      return isPlain || stored.kind === type.kind ? [longs] : undefined;
    case 'timestamp':
    case 'timestampNtz':
      if (!isPlain && stored.kind !== type.kind) return undefined;
      // Spark wrote milliseconds before Avro had a way to say so.
      return [
        longs,
        (timestampOf(read)?.isInMillis ?? true) && steps.times(1000n),
        type.kind === 'timestamp' && rebase && rebaseTimestamps(rebase, 'read'),
      ];
    case 'decimal': {
      const widening = toDecimal(decimalOf(read), type);
      return widening && [longs, type.precision > MAX_PRECISION_IN_64_BITS && steps.toWide(true), widening];
    }
    default:
      return undefined;
  }
}

/** From unscaled values that have the type's width already. */
function toDecimal(stored: DecimalType | undefined, type: DecimalType): steps.Conversion | undefined {
  const rescale = stored && steps.widenDecimals(stored, type);
  if (!rescale) return undefined;
  const [width, limit] = [widthOf(type), 10n ** BigInt(stored.precision)];
  return (values, count, arena) => {
    if (count === 0) return values;
    const bounds = arena.allocate(2 * width);
    arena.heap.kernels.findIntegerBounds(bounds, values, count, width);
    const [min, max] = readValues(flatVector(type, 2, bounds), 2, arena.heap) as bigint[];
    if (min <= -limit || max >= limit)
      throw new Error(`a decimal has more than the ${stored.precision} digits of its type`);
    return rescale(values, count, arena);
  };
}
