// Arrow's types as Spark's. Reading a table needs only its buffers, so nothing here loads apache-arrow.
import type * as arrow from 'apache-arrow';
import { sparkError } from '../../errors/spark-error.js';
import * as types from '../../types/data-type.js';
import { quoteName } from '../../types/type-names.js';

/** The numbers of the Arrow format's types. */
export const TypeId = {
  dictionary: -1,
  null: 1,
  int: 2,
  float: 3,
  binary: 4,
  utf8: 5,
  bool: 6,
  decimal: 7,
  date: 8,
  time: 9,
  timestamp: 10,
  interval: 11,
  list: 12,
  struct: 13,
  fixedSizeBinary: 15,
  fixedSizeList: 16,
  map: 17,
  duration: 18,
  largeBinary: 19,
  largeUtf8: 20,
  largeList: 21,
  binaryView: 23,
  utf8View: 24,
} as const;

export const IntervalUnit = { yearMonth: 0, dayTime: 1, monthDayNano: 2 } as const;

/** By width. An unsigned integer takes the next, which holds all its values. */
const INTEGERS = [types.BYTE, types.SHORT, types.INTEGER, types.LONG, types.decimalType(20, 0)];

const DOUBLE_PRECISION = 2;

/** `chunks` is the field's data. It has the last word on nulls, since apache-arrow does not enforce `nullable`. */
export function fieldOf(field: arrow.Field, chunks: readonly arrow.Data[], column = field.name): types.StructField {
  const dataType = typeOf(field.type, chunks, column);
  return types.structField(field.name, dataType, field.nullable || dataType.kind === 'null' || chunks.some(hasNulls));
}

function hasNulls(data: arrow.Data): boolean {
  return data.nullCount > 0 || (data.dictionary?.data.some(hasNulls) ?? false);
}

function typeOf(type: arrow.DataType, chunks: readonly arrow.Data[], column: string): types.DataType {
  const child = (index: number): types.StructField =>
    fieldOf(
      type.children[index],
      chunks.flatMap((data) => data.children[index] ?? []),
      column,
    );
  switch (type.typeId as number) {
    case TypeId.dictionary: {
      const entries = chunks.flatMap((data) => data.dictionary?.data ?? []);
      return typeOf((type as arrow.Dictionary).dictionary, entries, column);
    }
    case TypeId.list:
    case TypeId.largeList:
    case TypeId.fixedSizeList: {
      const { dataType, nullable } = child(0);
      return types.arrayType(dataType, nullable);
    }
    case TypeId.map: {
      const [key, value] = (child(0).dataType as types.StructType).fields;
      return types.mapType(key.dataType, value.dataType, value.nullable);
    }
    case TypeId.struct:
      return types.structType(type.children.map((_, index) => child(index)));
  }
  const flat = flatTypeOf(type);
  if (flat) return flat;
  throw sparkError('UNSUPPORTED_ARROWTYPE', { column: quoteName(column), typeName: String(type) });
}

function flatTypeOf(type: arrow.DataType): types.DataType | undefined {
  switch (type.typeId as number) {
    case TypeId.null:
      return types.NULL;
    case TypeId.bool:
      return types.BOOLEAN;
    case TypeId.int:
      return INTEGERS[Math.log2((type as arrow.Int).bitWidth / 8) + Number(!(type as arrow.Int).isSigned)];
    case TypeId.float:
      return (type as arrow.Float).precision === DOUBLE_PRECISION ? types.DOUBLE : types.FLOAT;
    case TypeId.decimal: {
      const { precision, scale } = type as arrow.Decimal;
      const fits = precision > 0 && precision <= types.MAX_DECIMAL_PRECISION && scale >= 0 && scale <= precision;
      return fits ? types.decimalType(precision, scale) : undefined;
    }
    case TypeId.utf8:
    case TypeId.largeUtf8:
    case TypeId.utf8View:
      return types.STRING;
    case TypeId.binary:
    case TypeId.largeBinary:
    case TypeId.binaryView:
    case TypeId.fixedSizeBinary:
      return types.BINARY;
    case TypeId.date:
      return types.DATE;
    case TypeId.time:
      return types.timeType(Math.min(types.MAX_TIME_PRECISION, 3 * (type as arrow.Time).unit));
    case TypeId.timestamp:
      return (type as arrow.Timestamp).timezone ? types.TIMESTAMP : types.TIMESTAMP_NTZ;
    case TypeId.duration:
      return types.dayTimeInterval();
    case TypeId.interval:
      return (type as arrow.Interval).unit === IntervalUnit.yearMonth
        ? types.yearMonthInterval()
        : types.CALENDAR_INTERVAL;
    default:
      return undefined;
  }
}
