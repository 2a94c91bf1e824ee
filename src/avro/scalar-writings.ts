// Which schemas a value without others in it can be written as, and how.
import * as steps from '../columns/conversion-steps.js';
import { type Rebase, rebaseDays, rebaseTimestamps } from '../columns/rebase.js';
import { widthOf } from '../columns/storage.js';
import { readValues } from '../columns/values.js';
import { flatVector } from '../columns/vector.js';
import { type DataType, STRING } from '../types/data-type.js';
import { sameType } from '../types/type-names.js';
import * as layout from './avro-layout.js';
import type { Schema } from './schema.js';
import { decimalOf, timestampOf } from './spark-types.js';

export interface ScalarWriting {
  readonly op: number;
  /** The bytes of a fixed. */
  readonly size?: number;
  readonly convert?: steps.Conversion;
}

export function writeScalar(type: DataType, schema: Schema, rebase: Rebase | undefined): ScalarWriting | undefined {
  const { logicalType } = schema.properties;
  const as = (name: Schema['type'], op: number, convert?: steps.Conversion): ScalarWriting | undefined =>
    schema.type === name ? { op, convert } : undefined;
  const fixed = (op: number, convert?: steps.Conversion): ScalarWriting | undefined =>
    schema.type === 'fixed' ? { op, convert, size: schema.size } : undefined;
  switch (type.kind) {
    case 'boolean':
      return as('boolean', layout.BOOLEAN);
    case 'byte':
    case 'short':
      return as(
        'int',
        layout.INT,
        steps.step(4, (kernels, ...args) => kernels.widenToInts(...args, widthOf(type))),
      );
    case 'integer':
    case 'yearMonthInterval':
      return as('int', layout.INT);
    case 'long':
    case 'dayTimeInterval':
      return as('long', layout.LONG);
    case 'float':
      return as('float', layout.FLOAT);
    case 'double':
      return as('double', layout.DOUBLE);
    case 'string':
      return schema.type === 'enum'
        ? { op: layout.ENUM, convert: toSymbols(schema.symbols) }
        : as('string', layout.BYTES);
    case 'binary':
      return as('bytes', layout.BYTES) ?? fixed(layout.FIXED);
    case 'date':
      return as('int', layout.INT, rebase && rebaseDays(rebase, 'write'));
    case 'time':
      return logicalType === 'time-micros' ? as('long', layout.LONG, steps.toCoarserUnit) : undefined;
    case 'timestamp':
    case 'timestampNtz': {
      const stored = timestampOf(schema);
      if (logicalType !== undefined && stored?.type.kind !== type.kind) return undefined;
      const rebasing = type.kind === 'timestamp' && rebase && rebaseTimestamps(rebase, 'write');
      return as('long', layout.LONG, steps.chain(rebasing, (stored?.isInMillis ?? true) && steps.toCoarserUnit));
    }
    case 'decimal': {
      const stored = decimalOf(schema);
      if (!stored || !sameType(stored, type)) return undefined;
      const convert = widthOf(type) === 8 ? steps.toWide(true) : undefined;
      return as('bytes', layout.DECIMAL, convert) ?? fixed(layout.DECIMAL, convert);
    }
    default:
      return undefined;
  }
}

function toSymbols(symbols: readonly string[]): steps.Conversion {
  const numbers = new Map<unknown, number>(symbols.map((symbol, i) => [symbol, i + 1]));
  return (views, count, arena) => {
    const target = arena.allocate(count * 4);
    const texts = readValues(flatVector(STRING, count, views), count, arena.heap);
    arena.heap.u32.set(
      texts.map((text) => numbers.get(text) ?? 0),
      target >>> 2,
    );
    return target;
  };
}
