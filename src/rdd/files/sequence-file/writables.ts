// Hadoop's classes for keys and values, and the JavaScript values that stand for them.
import { describeValue, invalidArgument } from '../../../errors/arguments.js';
import { sparkError, unsupported } from '../../../errors/spark-error.js';
import type { DataInput, DataOutput } from './bytes.js';

/** The Hadoop class of a SequenceFile's keys or values, with or without its package. */
export type WritableClass = `${'' | 'org.apache.hadoop.io.'}${
  | 'Text'
  | `${'Null' | 'Boolean' | 'Byte' | 'Short' | 'Int' | 'Long' | 'VInt' | 'VLong' | 'Float' | 'Double' | 'Bytes' | 'Map'}Writable`}`;

/** Gives a 64-bit integer its JavaScript type. */
export type ReadLong = (value: bigint) => number | bigint;

export interface Writable {
  read(input: DataInput, readLong: ReadLong, depth: number): unknown;
  holds(value: unknown): boolean;
  /** Only for a value that it holds. */
  write(output: DataOutput, value: never, depth: number): void;
}

const PACKAGE = 'org.apache.hadoop.io.';
const MAX_MAP_DEPTH = 100;

/** What a `MapWritable` calls the classes of its entries. It lists any others itself. */
const CLASS_IDS = new Map(
  Object.entries({
    BooleanWritable: -126,
    BytesWritable: -125,
    FloatWritable: -124,
    IntWritable: -123,
    LongWritable: -122,
    MapWritable: -121,
    NullWritable: -119,
    Text: -116,
    VIntWritable: -114,
    VLongWritable: -113,
  }).map(([name, id]) => [PACKAGE + name, id]),
);
const CLASSES_BY_ID = new Map([...CLASS_IDS].map(([name, id]) => [id, name]));

const isNumber = (value: unknown): boolean => typeof value === 'number';

function fitsIn(bits: number): Writable['holds'] {
  const limit = 2 ** (bits - 1);
  return (value) =>
    (typeof value === 'bigint' || Number.isSafeInteger(value)) &&
    (value as number) >= -limit &&
    (value as number) < limit;
}

function integer(width: number): Writable {
  return {
    read: (input) => input.bytes.readIntBE(input.skip(width), width),
    holds: fitsIn(8 * width),
    write: (output, value) => output.put(width, (bytes, at) => bytes.writeIntBE(Number(value), at, width)),
  };
}

const SIMPLE_NAMES: Record<string, Writable> = {
  NullWritable: { read: () => null, holds: (value) => value === null || value === undefined, write: () => undefined },
  BooleanWritable: {
    read: (input) => input.byte() !== 0,
    holds: (value) => typeof value === 'boolean',
    write: (output, value) => output.byte(Number(value)),
  },
  ByteWritable: integer(1),
  ShortWritable: integer(2),
  IntWritable: integer(4),
  LongWritable: {
    read: (input, readLong) => readLong(input.bytes.readBigInt64BE(input.skip(8))),
    holds: fitsIn(64),
    write: (output, value) => output.put(8, (bytes, at) => bytes.writeBigInt64BE(BigInt(value), at)),
  },
  VIntWritable: {
    read: (input) => input.variableInt(),
    holds: fitsIn(32),
    write: (output, value) => output.variableLong(value),
  },
  VLongWritable: {
    read: (input, readLong) => readLong(BigInt(input.variableLong())),
    holds: fitsIn(64),
    write: (output, value) => output.variableLong(value),
  },
  FloatWritable: {
    read: (input) => input.bytes.readFloatBE(input.skip(4)),
    holds: isNumber,
    write: (output, value) => output.put(4, (bytes, at) => bytes.writeFloatBE(value, at)),
  },
  DoubleWritable: {
    read: (input) => input.bytes.readDoubleBE(input.skip(8)),
    holds: isNumber,
    write: (output, value) => output.put(8, (bytes, at) => bytes.writeDoubleBE(value, at)),
  },
  Text: {
    read: (input) => input.text(input.variableInt()),
    holds: (value) => typeof value === 'string',
    write: (output, value) => output.text(value),
  },
  BytesWritable: {
    read: (input) => new Uint8Array(input.bytes.subarray(input.skip(input.int()), input.at)),
    holds: (value) => value instanceof Uint8Array,
    write(output, value: Uint8Array) {
      output.int(value.length);
      output.write(value);
    },
  },
  MapWritable: { read: readMap, holds: (value) => value instanceof Map, write: writeMap },
};

const WRITABLES = new Map(Object.entries(SIMPLE_NAMES).map(([name, writable]) => [PACKAGE + name, writable]));

/** In the order in which they are tried for values whose class was not named. */
const INFERRED = [
  'NullWritable',
  'Text',
  'LongWritable',
  'DoubleWritable',
  'BooleanWritable',
  'BytesWritable',
  'MapWritable',
];

export const simpleName = (className: string): string => className.replace(PACKAGE, '');

/** The full name of a class that the user has named. */
export function requireWritableClass(name: unknown, argument: string): string {
  if (typeof name === 'string' && WRITABLES.has(PACKAGE + simpleName(name))) return PACKAGE + simpleName(name);
  throw invalidArgument(argument, `one of ${Object.keys(SIMPLE_NAMES).join(', ')}`, name);
}

export function writableOf(className: string): Writable {
  const writable = WRITABLES.get(className);
  if (writable) return writable;
  throw new Error(
    `it holds the Java class ${describeValue(className)}, and only these are read: ${Object.keys(SIMPLE_NAMES).join(', ')}`,
  );
}

/** The class for values like these. */
export function inferClass(values: readonly unknown[]): string {
  const name = INFERRED.find((candidate) => values.every(SIMPLE_NAMES[candidate].holds));
  if (name) return PACKAGE + name;
  const [first] = values;
  const odd = values.find(
    (value) => !INFERRED.some((candidate) => [first, value].every(SIMPLE_NAMES[candidate].holds)),
  );
  const expected =
    'keys of one kind and values of one kind: strings, numbers, booleans, bytes, Maps or nulls (saveAsObjectFile() takes any)';
  throw sparkError('UNEXPECTED_RECORD', { operation: 'saveAsSequenceFile()', expected, actual: describeValue(odd) });
}

function readMap(input: DataInput, readLong: ReadLong, depth: number): Map<unknown, unknown> {
  if (depth === MAX_MAP_DEPTH) throw new Error(`its maps are nested more than ${MAX_MAP_DEPTH} deep`);
  const listed = new Map<number, string>();
  for (let left = input.byte(); left > 0; left--)
    listed.set(input.byte(), input.text(input.bytes.readUInt16BE(input.skip(2))));
  function readEntryPart(): unknown {
    const id = input.byte();
    return writableOf(CLASSES_BY_ID.get(id) ?? listed.get(id) ?? `number ${id}`).read(input, readLong, depth + 1);
  }
  const map = new Map<unknown, unknown>();
  for (let left = input.int(); left > 0; left--) map.set(readEntryPart(), readEntryPart());
  return map;
}

function writeMap(output: DataOutput, map: Map<unknown, unknown>, depth: number): void {
  if (depth === MAX_MAP_DEPTH) throw unsupported(`Maps nested more than ${MAX_MAP_DEPTH} deep in a SequenceFile`);
  const parts = [...map].flat();
  const classes = parts.map((part) => inferClass([part]));
  const listed = [...new Set(classes)].filter((name) => !CLASS_IDS.has(name));
  output.byte(listed.length);
  listed.forEach((name, index) => {
    output.byte(index + 1);
    output.put(2, (bytes, at) => bytes.writeUInt16BE(name.length, at));
    output.write(Buffer.from(name));
  });
  output.int(map.size);
  classes.forEach((name, index) => {
    output.byte(CLASS_IDS.get(name) ?? listed.indexOf(name) + 1);
    writableOf(name).write(output, parts[index] as never, depth + 1);
  });
}
