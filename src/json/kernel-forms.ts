import type { DataType } from '../types/data-type.js';
import * as layout from './json-layout.js';
import type { TimeOptions } from './options.js';

const FORMS: Partial<Record<DataType['kind'], number>> = {
  boolean: layout.BOOLEAN_VALUES,
  byte: layout.INTEGER_VALUES,
  short: layout.INTEGER_VALUES,
  integer: layout.INTEGER_VALUES,
  long: layout.INTEGER_VALUES,
  decimal: layout.DECIMAL_VALUES,
  float: layout.FLOATING_VALUES,
  double: layout.FLOATING_VALUES,
  string: layout.STRING_VALUES,
  date: layout.DATE_VALUES,
  timestamp: layout.TIMESTAMP_VALUES,
  timestampNtz: layout.LOCAL_TIMESTAMP_VALUES,
};

/** What the kernels are told about a type that is not nested. They know no date patterns. */
export function kernelFormOf({ kind }: DataType, { patterns }: TimeOptions): number {
  return (patterns[kind] === undefined ? FORMS[kind] : undefined) ?? layout.OTHER_VALUES;
}
