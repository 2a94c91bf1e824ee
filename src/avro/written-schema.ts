// From Spark's types to Avro's schemas, with the names that Spark gives to records.
import { sparkError, unsupported } from '../errors/spark-error.js';
import type { DataType, StructField } from '../types/data-type.js';
import { catalogString, quoteName, quoteType } from '../types/type-names.js';
import { bytesForPrecision, SPARK_TYPE_PROPERTY } from './spark-types.js';

export const TOP_RECORD_NAME = 'topLevelRecord';

export const isAvroName = (name: string): boolean => /^[\p{L}_][\p{L}\p{Nd}_]*$/u.test(name);

export function fitsAvro(type: DataType): boolean {
  return (
    type.kind !== 'calendarInterval' &&
    type.kind !== 'variant' &&
    (type.kind !== 'map' || type.keyType.kind === 'string')
  );
}

/** As JSON. */
export function writtenSchemaOf(type: DataType, nullable: boolean, name = TOP_RECORD_NAME, namespace = ''): string {
  return JSON.stringify(orNull(type, nullable, name, namespace));
}

function orNull(type: DataType, nullable: boolean, name: string, namespace: string): unknown {
  const schema = convert(type, name, namespace);
  return nullable && type.kind !== 'null' ? [schema, 'null'] : schema;
}

function convert(type: DataType, name: string, namespace: string): unknown {
  const fullName = namespace ? `${namespace}.${name}` : name;
  if (!fitsAvro(type)) throw unsupported(`the type ${quoteType(type)} in Avro`);
  switch (type.kind) {
    case 'byte':
    case 'short':
    case 'integer':
      return 'int';
    case 'binary':
      return 'bytes';
    case 'date':
      return { type: 'int', logicalType: 'date' };
    case 'timestamp':
      return { type: 'long', logicalType: 'timestamp-micros' };
    case 'timestampNtz':
      return { type: 'long', logicalType: 'local-timestamp-micros' };
    case 'time':
      return { type: 'long', logicalType: 'time-micros', [SPARK_TYPE_PROPERTY]: catalogString(type) };
    case 'yearMonthInterval':
      return { type: 'int', [SPARK_TYPE_PROPERTY]: catalogString(type) };
    case 'dayTimeInterval':
      return { type: 'long', [SPARK_TYPE_PROPERTY]: catalogString(type) };
    case 'decimal': {
      const { precision, scale } = type;
      const size = bytesForPrecision(precision);
      return { type: 'fixed', name: 'fixed', namespace: fullName, size, logicalType: 'decimal', precision, scale };
    }
    case 'array':
      return { type: 'array', items: orNull(type.elementType, type.containsNull, name, namespace) };
    case 'map':
      return { type: 'map', values: orNull(type.valueType, type.valueContainsNull, name, namespace) };
    case 'struct': {
      const fields = type.fields.map((field) => convertField(field, fullName));
      return { type: 'record', name, namespace: namespace || undefined, fields };
    }
    default:
      return type.kind;
  }
}

function convertField({ name, dataType, nullable }: StructField, namespace: string): unknown {
  if (!isAvroName(name))
    throw sparkError('INVALID_COLUMN_NAME_AS_PATH', { datasource: 'Avro', columnName: quoteName(name) });
  return { name, type: orNull(dataType, nullable, name, namespace) };
}
