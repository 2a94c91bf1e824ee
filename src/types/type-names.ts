import type { DataType } from './data-type.js';

/** The name that Spark's catalog uses: `bigint`, `array<decimal(10,2)>`, `struct<a:int>`. */
export function catalogString(type: DataType): string {
  switch (type.kind) {
    case 'null':
      return 'void';
    case 'string':
      return type.collation ? `string collate ${type.collation}` : 'string';
    case 'byte':
      return 'tinyint';
    case 'short':
      return 'smallint';
    case 'integer':
      return 'int';
    case 'long':
      return 'bigint';
    case 'timestampNtz':
      return 'timestamp_ntz';
    case 'calendarInterval':
      return 'interval';
    case 'time':
      return `time(${type.precision})`;
    case 'decimal':
      return `decimal(${type.precision},${type.scale})`;
    case 'yearMonthInterval':
    case 'dayTimeInterval':
      return type.start === type.end ? `interval ${type.start}` : `interval ${type.start} to ${type.end}`;
    case 'array':
      return `array<${catalogString(type.elementType)}>`;
    case 'map':
      return `map<${catalogString(type.keyType)},${catalogString(type.valueType)}>`;
    case 'struct':
      return `struct<${type.fields.map((field) => `${field.name}:${catalogString(field.dataType)}`).join(',')}>`;
    default:
      return type.kind;
  }
}

/** The type as SQL writes it: `BIGINT`, `STRUCT<a: INT NOT NULL>`. */
export function sqlString(type: DataType): string {
  switch (type.kind) {
    case 'array':
      return `ARRAY<${sqlString(type.elementType)}>`;
    case 'map':
      return `MAP<${sqlString(type.keyType)}, ${sqlString(type.valueType)}>`;
    case 'struct': {
      const fields = type.fields.map(
        ({ name, dataType, nullable }) =>
          `${quoteIfNeeded(name)}: ${sqlString(dataType)}${nullable ? '' : ' NOT NULL'}`,
      );
      return `STRUCT<${fields.join(', ')}>`;
    }
    default:
      return catalogString(type).toUpperCase();
  }
}

/** The type as error messages show it. */
export function quoteType(type: DataType): string {
  return `"${sqlString(type)}"`;
}

/** A name of one or more parts as error messages show it. */
export function quoteName(name: string | readonly string[]): string {
  return typeof name === 'string' ? `\`${name.replaceAll('`', '``')}\`` : name.map(quoteName).join('.');
}

export function quoteIfNeeded(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : quoteName(name);
}

/** Whether two types are the same apart from nullability. */
export function sameType(left: DataType, right: DataType): boolean {
  return left === right || (left.kind === right.kind && catalogString(left) === catalogString(right));
}
