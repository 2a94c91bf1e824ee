// Writes the engine's values as Parquet files, through hyparquet-writer.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { compress } from '@bokuweb/zstd-wasm';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { afterAll } from 'vitest';
import { loadZstd } from '../../../src/sources/codecs/zstd.js';

export const folder = mkdtempSync(join(tmpdir(), 'flintframe-parquet-'));
afterAll(() => rmSync(folder, { recursive: true }));

await loadZstd();
const compressors = {
  GZIP: gzipSync,
  ZSTD: (bytes) => compress(bytes, 1),
  BROTLI: (bytes) => brotliCompressSync(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } }),
};

let files = 0;

export function save(bytes, name = `${files++}.parquet`) {
  const path = join(folder, name);
  writeFileSync(path, bytes);
  return path;
}

const LEAVES = {
  boolean: { type: 'BOOLEAN' },
  byte: { type: 'INT32', converted_type: 'INT_8' },
  short: { type: 'INT32', converted_type: 'INT_16' },
  integer: { type: 'INT32' },
  long: { type: 'INT64' },
  float: { type: 'FLOAT' },
  double: { type: 'DOUBLE' },
  string: { type: 'BYTE_ARRAY', converted_type: 'UTF8' },
  binary: { type: 'BYTE_ARRAY' },
  date: { type: 'INT32', converted_type: 'DATE' },
  timestamp: { type: 'INT64', converted_type: 'TIMESTAMP_MICROS' },
  timestampNtz: { type: 'INT64', logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: false, unit: 'MICROS' } },
  yearMonthInterval: { type: 'INT32' },
  dayTimeInterval: { type: 'INT64' },
};

/** The scale picks among the forms that can hold the precision, so that all of them occur. */
function decimalLeaf({ precision, scale }) {
  const forms = [
    precision <= 9 && { type: 'INT32' },
    precision <= 18 && { type: 'INT64' },
    { type: 'FIXED_LEN_BYTE_ARRAY', type_length: Math.ceil((precision * Math.log2(10) + 1) / 8) },
    { type: 'BYTE_ARRAY' },
  ].filter(Boolean);
  return { ...forms[scale % forms.length], converted_type: 'DECIMAL', precision, scale };
}

export function leafOf(type) {
  return type.kind === 'decimal' ? decimalLeaf(type) : LEAVES[type.kind];
}

function elementsOf(name, type, nullable = true) {
  const own = { name, repetition_type: nullable ? 'OPTIONAL' : 'REQUIRED' };
  const around = (converted_type, repeated, children) => [
    { ...own, converted_type, num_children: 1 },
    { name: repeated, repetition_type: 'REPEATED', num_children: children.length },
    ...children.flat(),
  ];
  switch (type.kind) {
    case 'array':
      return around('LIST', 'list', [elementsOf('element', type.elementType)]);
    case 'map':
      return around('MAP', 'key_value', [elementsOf('key', type.keyType, false), elementsOf('value', type.valueType)]);
    case 'struct':
      return [
        { ...own, num_children: type.fields.length },
        ...type.fields.flatMap((field) => elementsOf(field.name, field.dataType, field.nullable)),
      ];
    default:
      return [{ ...own, ...leafOf(type) }];
  }
}

function toWritten(value, type) {
  if (value === null) return null;
  switch (type.kind) {
    case 'array':
      return value.map((element) => toWritten(element, type.elementType));
    case 'map':
      return new Map(value.map(([key, entry]) => [key, toWritten(entry, type.valueType)]));
    case 'struct':
      return Object.fromEntries(type.fields.map(({ name, dataType }, i) => [name, toWritten(value[i], dataType)]));
    default:
      return value;
  }
}

/** `encodings` has one for each field, where the writer is not to choose. */
export function encodeTable(schema, rows, { encodings = [], ...options } = {}) {
  const columnData = schema.fields.map(({ name, dataType }, i) => ({
    name,
    data: rows.map((row) => toWritten(row[i], dataType)),
    encoding: encodings[i],
  }));
  const elements = elementsOf('root', schema, false);
  return Buffer.from(parquetWriteBuffer({ columnData, schema: elements, compressors, ...options }));
}

export function writeTable(schema, rows, { name, ...options } = {}) {
  return save(encodeTable(schema, rows, options), name);
}

/** A file of one column `c`, with the schema element given as hyparquet has it. */
export function writeColumn(element, data, options = {}) {
  const schema = [
    { name: 'root', num_children: 1 },
    { name: 'c', repetition_type: 'OPTIONAL', ...element },
  ];
  return save(new Uint8Array(parquetWriteBuffer({ columnData: [{ name: 'c', data }], schema, ...options })));
}
