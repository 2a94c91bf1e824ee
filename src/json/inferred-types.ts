// Spark's rules for the types of JSON values. The null type stands for "nothing seen yet".
import {
  arrayType,
  type DataType,
  decimalType,
  DOUBLE,
  MAX_DECIMAL_PRECISION,
  NULL,
  STRING,
  structField,
  type StructField,
  structType,
  type StructType,
  TIMESTAMP,
} from '../types/data-type.js';
import { asDecimalType, wholeDigitsOf } from '../types/decimal.js';

/** A decimal with so many digits before and after the point, or a double if none has. */
export function decimalOrDouble(wholeDigits: number, scale: number): DataType {
  return wholeDigits + scale > MAX_DECIMAL_PRECISION ? DOUBLE : decimalType(Math.max(1, wholeDigits + scale), scale);
}

export function typeOfNumber(text: string): DataType {
  const [, whole, fraction = '', exponent = '0'] = /^[+-]?(\d*)(?:\.(\d*))?(?:e(.*))?$/i.exec(text)!;
  const digits = (whole + fraction).replace(/^0+/, '').length;
  const scale = fraction.length - Number(exponent);
  return decimalOrDouble(Math.max(0, digits - scale), Math.max(0, scale));
}

export function sortedStruct(fields: readonly StructField[]): StructType {
  return structType(fields.toSorted((left, right) => (left.name < right.name ? -1 : 1)));
}

function mergedStruct(left: StructType, right: StructType): StructType {
  const types = new Map(left.fields.map(({ name, dataType }) => [name, dataType]));
  for (const { name, dataType } of right.fields) types.set(name, mergedType(types.get(name) ?? NULL, dataType));
  return sortedStruct([...types].map(([name, type]) => structField(name, type)));
}

/** The type that holds the values of both. Where they have nothing in common, a string holds their text. */
export function mergedType(left: DataType, right: DataType): DataType {
  if (left.kind === 'null' || right.kind === 'null') return left.kind === 'null' ? right : left;
  if (left.kind === 'struct' && right.kind === 'struct') return mergedStruct(left, right);
  if (left.kind === 'array' && right.kind === 'array')
    return arrayType(mergedType(left.elementType, right.elementType));
  if (left.kind === right.kind && left.kind !== 'decimal') return left;
  const areAmong = (...kinds: DataType['kind'][]): boolean => kinds.includes(left.kind) && kinds.includes(right.kind);
  if (areAmong('long', 'decimal')) {
    const decimals = [asDecimalType(left), asDecimalType(right)];
    return decimalOrDouble(Math.max(...decimals.map(wholeDigitsOf)), Math.max(...decimals.map(({ scale }) => scale)));
  }
  if (areAmong('long', 'decimal', 'double')) return DOUBLE;
  return areAmong('timestamp', 'timestampNtz') ? TIMESTAMP : STRING;
}

/** Drops structs without fields and fields without names. What was only ever null is dropped too, or is a string. */
export function finalType(type: DataType, dropsNulls: boolean): DataType | undefined {
  if (type.kind === 'null') return dropsNulls ? undefined : STRING;
  if (type.kind === 'array') {
    const elementType = finalType(type.elementType, dropsNulls);
    return elementType && arrayType(elementType);
  }
  if (type.kind !== 'struct') return type;
  const fields = type.fields.flatMap(({ name, dataType }) => {
    const kept = name === '' ? undefined : finalType(dataType, dropsNulls);
    return kept ? [structField(name, kept)] : [];
  });
  return fields.length > 0 ? structType(fields) : undefined;
}
