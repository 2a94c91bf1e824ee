// The engine's values, as users get them.
import type { Batch } from '../../columns/batch.js';
import { valueReader } from '../../columns/values.js';
import type { Settings } from '../../config/settings.js';
import { sparkError } from '../../errors/spark-error.js';
import type { Heap } from '../../memory/heap.js';
import { NANOSECONDS_PER_MICROSECOND } from '../../types/calendar.js';
import type { DataType, StructType } from '../../types/data-type.js';
import { quoteName } from '../../types/type-names.js';
import type { CalendarIntervalValue, Value } from '../../types/value.js';
import { LocalDate, LocalDateTime, MILLISECONDS_PER_DAY, Timestamp } from './dates.js';
import { Decimal } from './decimal.js';
import { CalendarInterval, Duration, Period } from './intervals.js';
import { LocalTime } from './local-time.js';
import { Row, shapeOf } from './row.js';

type Convert = (value: Value) => unknown;

/** Gives a function that appends a batch's rows to an array. */
export function rowReader(schema: StructType, settings: Settings): (batch: Batch, heap: Heap, rows: Row[]) => void {
  const shape = shapeOf(schema);
  const converters = schema.fields.map(({ name, dataType }) => converter(dataType, name, settings));
  return (batch, heap, rows) => {
    const first = rows.length;
    for (let i = 0; i < batch.rows; i++) rows.push(new Row(shape));
    batch.columns.forEach((column, field) => {
      const [read, convert, key] = [valueReader(column, heap), converters[field], shape.keys[field]];
      for (let i = 0; i < batch.rows; i++) setField(rows[first + i], key, convert(read(i)));
    });
  };
}

/** Plain assignment would run or trip over what a row inherits under these names. */
export function setField(row: Row, key: string | symbol, value: unknown): void {
  if (key === '__proto__' || key === 'length' || key === 'schema') {
    Object.defineProperty(row, key, { value, enumerable: true, writable: true, configurable: true });
  } else row[key as string] = value;
}

function converter(type: DataType, column: string, settings: Settings): Convert {
  const convert = presentConverter(type, column, settings);
  return convert ? (value) => (value === null ? null : convert(value)) : (value) => value;
}

/** None where the engine's value is already the user's. */
function presentConverter(type: DataType, column: string, settings: Settings): Convert | undefined {
  switch (type.kind) {
    case 'long':
      return settings.longs === 'BIGINT' ? undefined : (value) => safeNumber(value as bigint, column);
    case 'decimal':
      return (value) => new Decimal(value as bigint, type.scale);
    case 'date':
      return (value) => validDate(new LocalDate((value as number) * MILLISECONDS_PER_DAY), column);
    case 'timestamp':
      return (value) => validDate(Timestamp.fromMicroseconds(value as bigint), column);
    case 'timestampNtz':
      return (value) => validDate(LocalDateTime.fromMicroseconds(value as bigint), column);
    case 'time':
      return (value) => new LocalTime((value as bigint) / NANOSECONDS_PER_MICROSECOND);
    case 'yearMonthInterval':
      return (value) => new Period(value as number);
    case 'dayTimeInterval':
      return (value) => new Duration(value as bigint);
    case 'calendarInterval':
      return (value) => new CalendarInterval(...(value as CalendarIntervalValue));
    case 'array': {
      const element = converter(type.elementType, column, settings);
      return (value) => (value as Value[]).map((item) => element(item));
    }
    case 'map': {
      const [key, item] = [converter(type.keyType, column, settings), converter(type.valueType, column, settings)];
      return (value) => new Map((value as Value[][]).map((entry) => [key(entry[0]), item(entry[1])]));
    }
    case 'struct': {
      const shape = shapeOf(type);
      const fields = type.fields.map(({ dataType }) => converter(dataType, column, settings));
      return (value) => {
        const row = new Row(shape);
        fields.forEach((convert, i) => setField(row, shape.keys[i], convert((value as Value[])[i])));
        return row;
      };
    }
    default:
      return undefined;
  }
}

function safeNumber(value: bigint, column: string): number {
  const number = Number(value);
  if (Number.isSafeInteger(number)) return number;
  throw sparkError('UNSAFE_INTEGER', { value, column: quoteName(column) });
}

function validDate(date: Date, column: string): Date {
  if (Number.isNaN(date.getTime())) throw sparkError('DATE_OUT_OF_RANGE', { column: quoteName(column) });
  return date;
}
