// A batch of records that a later process can read by itself. It names classes, and holds no code.
//
//   0       4         5        9          13
//   │ FFRB  │ version │ length │ checksum │ the contents, as a value │ each record, as a value │
//
// The length and the CRC-32 are those of what follows them. The contents are [records, classes, shapes].
import { createRequire } from 'node:module';
import { SparkError } from '../../errors/spark-error.js';
import { malformed } from './byte-reader.js';
import { ClassTable, type Shape } from './class-table.js';
import { findClass } from './known-classes.js';
import { explain } from './refusal.js';
import { ValueReader } from './value-reader.js';
import { ValueWriter } from './value-writer.js';

const MAGIC = 'FFRB';
const VERSION = 1;
const [VERSION_AT, LENGTH_AT, CHECKSUM_AT, HEADER_BYTES] = [4, 5, 9, 13];

type Contents = [
  records: number,
  classes: [id: number, name: string][],
  shapes: [id: number, classId: number, fields: Shape['fields'], header: Shape['header']][],
];

const require = createRequire(import.meta.url);
let zlib: typeof import('node:zlib') | undefined;
const checksumOf = (bytes: Uint8Array): number =>
  (zlib ??= require('node:zlib') as typeof import('node:zlib')).crc32(bytes);

/** `classes` is told of the records' classes, so that the tasks that learn from it can read them back. */
export function serializeRecords(values: readonly unknown[], classes?: ClassTable): Uint8Array {
  const table = new ClassTable();
  const writer = new ValueWriter(table);
  for (const value of values) {
    try {
      writer.value(value, 0);
    } catch (error) {
      throw explain(error, value, 'record');
    }
  }
  const recordsEnd = writer.at;
  const used = table.contents();
  for (const [, , Class] of used.classes) classes?.meet(Class);
  const contents: Contents = [
    values.length,
    used.classes.map(([id, name]) => [id, name]),
    used.shapes.map(({ id, classId, fields, header }) => [id, classId, fields, header]),
  ];
  writer.value(contents, 0);
  const bytes = Buffer.allocUnsafeSlow(HEADER_BYTES + writer.at);
  writer.bytes.copy(bytes, HEADER_BYTES, recordsEnd, writer.at);
  writer.bytes.copy(bytes, bytes.length - recordsEnd, 0, recordsEnd);
  writer.release();
  bytes.write(MAGIC);
  bytes[VERSION_AT] = VERSION;
  bytes.writeUInt32LE(bytes.length - HEADER_BYTES, LENGTH_AT);
  bytes.writeUInt32LE(checksumOf(bytes.subarray(HEADER_BYTES)), CHECKSUM_AT);
  return bytes;
}

function bodyOf(stored: Uint8Array): Buffer {
  const bytes = Buffer.from(stored.buffer, stored.byteOffset, stored.length);
  if (bytes.length < HEADER_BYTES || bytes.toString('latin1', 0, MAGIC.length) !== MAGIC) {
    throw malformed('flintframe did not write them');
  }
  if (bytes[VERSION_AT] !== VERSION) {
    throw malformed(`their format has version ${bytes[VERSION_AT]}, and this flintframe reads version ${VERSION}`);
  }
  const body = bytes.subarray(HEADER_BYTES);
  if (bytes.readUInt32LE(LENGTH_AT) !== body.length)
    throw malformed('they are cut short, or have bytes after their end');
  if (bytes.readUInt32LE(CHECKSUM_AT) !== checksumOf(body)) throw malformed('their checksum is wrong');
  return body;
}

/** Classes are looked for among those that `classes` has adopted, then among those that this thread knows. */
export function deserializeRecords(stored: Uint8Array, classes?: ClassTable): unknown[] {
  const table = new ClassTable();
  const reader = new ValueReader(bodyOf(stored), table);
  try {
    const [count, names, shapes] = reader.value(0) as Contents;
    for (const [id, name] of names) table.adopt(classes?.adopted.get(id) ?? findClass(name, id, classes?.adopted), id);
    table.addShapes(shapes.map(([id, classId, fields, header]) => ({ id, classId, fields, header })));
    const records: unknown[] = [];
    while (reader.at < reader.bytes.length) records.push(reader.value(0));
    if (records.length !== count || reader.at !== reader.bytes.length) throw malformed('they do not add up');
    return records;
  } catch (error) {
    if (error instanceof SparkError && error.condition !== 'INTERNAL_ERROR') throw error;
    throw malformed(`a record cannot be made from them (${error instanceof SparkError ? 'it has no class' : error})`);
  }
}
