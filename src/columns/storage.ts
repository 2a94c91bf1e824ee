import type { DataType } from '../types/data-type.js';

/**
 * How the values of a type lie in a column.
 * - `i128` is little-endian. A calendar interval uses it for months (4 bytes), days (4) and microseconds (8).
 * - `view` is described in `view-layout.ts`.
 * - `list` is a start and a length, 4 bytes each, in the one child column. A map is a list of key-value structs.
 * - `struct` has no values of its own, only a child column per field.
 */
export type Storage = 'i8' | 'i16' | 'i32' | 'i64' | 'i128' | 'f32' | 'f64' | 'view' | 'list' | 'struct';

export const MAX_PRECISION_IN_64_BITS = 18;

export function storageOf(type: DataType): Storage {
  switch (type.kind) {
    case 'null':
    case 'boolean':
    case 'byte':
      return 'i8';
    case 'short':
      return 'i16';
    case 'integer':
    case 'date':
    case 'yearMonthInterval':
      return 'i32';
    case 'long':
    case 'timestamp':
    case 'timestampNtz':
    case 'time':
    case 'dayTimeInterval':
      return 'i64';
    case 'decimal':
      return type.precision <= MAX_PRECISION_IN_64_BITS ? 'i64' : 'i128';
    case 'calendarInterval':
      return 'i128';
    case 'float':
      return 'f32';
    case 'double':
      return 'f64';
    case 'string':
    case 'binary':
    case 'variant':
      return 'view';
    case 'array':
    case 'map':
      return 'list';
    case 'struct':
      return 'struct';
  }
}

const WIDTHS: Record<Storage, number> = {
  i8: 1,
  i16: 2,
  i32: 4,
  i64: 8,
  i128: 16,
  f32: 4,
  f64: 8,
  view: 16,
  list: 8,
  struct: 0,
};

/** The bytes that one value takes in a column. */
export function widthOf(type: DataType): number {
  return WIDTHS[storageOf(type)];
}
