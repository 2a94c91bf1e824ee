// Avro's object container file. The sync mark is 16 random bytes, by which a reader finds a block from anywhere.
//
//   header   │ Obj 1 │ properties, as a map of bytes │ sync │
//   block    │ records │ bytes │ the records, perhaps compressed │ sync │
import { encodeBytes, encodeList } from '../../avro/single-values.js';
import type { FileCursor } from '../file-cursor.js';

const MAGIC = Buffer.from('Obj\x01');
export const SYNC_BYTES = 16;
export const SCHEMA_KEY = 'avro.schema';
export const CODEC_KEY = 'avro.codec';

/** Compressed or not. Writers aim at 64 KiB. */
export const MAX_BLOCK_BYTES = 2 ** 28;
const MAX_HEADER_BYTES = 2 ** 26;
const MAX_LONG_BYTES = 10;

export interface Header {
  readonly properties: ReadonlyMap<string, string>;
  readonly schema: string;
  /** Absent if blocks are not compressed. */
  readonly codec: string | undefined;
  readonly sync: Buffer;
  readonly bytes: number;
}

export interface Block {
  readonly records: number;
  readonly data: Buffer;
}

/** It loses digits beyond 2^53, where no count or size is valid. */
function readLong(cursor: FileCursor): number {
  let zigzag = 0;
  for (let i = 0; i < MAX_LONG_BYTES; i++) {
    const byte = cursor.byte();
    zigzag += (byte & 0x7f) * 128 ** i;
    if (byte < 0x80) return zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2;
  }
  throw new Error('a number does not end');
}

export function readHeader(cursor: FileCursor): Header {
  const magic = cursor.bytes(Math.min(MAGIC.length, cursor.input.size));
  if (magic.toString() === 'Obj\0') throw new Error('it has the format of Avro 1.2, which was replaced in 2010');
  if (!magic.equals(MAGIC)) throw new Error('it is not an Avro file');
  function readText(): string {
    const length = readLong(cursor);
    if (cursor.position + length > MAX_HEADER_BYTES)
      throw new Error(`its header has more than ${MAX_HEADER_BYTES / 2 ** 20} MiB`);
    return cursor.bytes(length).toString();
  }
  const properties = new Map<string, string>();
  for (let count; (count = readLong(cursor)) !== 0;) {
    if (count < 0) readLong(cursor);
    for (let left = Math.abs(count); left > 0; left--) properties.set(readText(), readText());
  }
  const [schema, codec] = [SCHEMA_KEY, CODEC_KEY].map((key) => properties.get(key));
  if (schema === undefined) throw new Error('its header has no schema');
  const sync = cursor.bytes(SYNC_BYTES);
  return { properties, schema, codec: codec === 'null' ? undefined : codec, sync, bytes: cursor.position };
}

export function readBlock(cursor: FileCursor, sync: Buffer): Block {
  cursor.landmark = cursor.position;
  const records = readLong(cursor);
  if (records < 0 || records > MAX_BLOCK_BYTES) throw new Error(`a block claims ${records} records`);
  const data = cursor.bytes(readLong(cursor));
  if (!cursor.bytes(SYNC_BYTES).equals(sync)) throw new Error("a block does not end with the file's sync mark");
  return { records, data };
}

export function encodeHeader(properties: ReadonlyMap<string, string>, sync: Buffer): Buffer {
  const entries = [...properties].map((texts) => Buffer.concat(texts.map((text) => encodeBytes(Buffer.from(text)))));
  return Buffer.concat([MAGIC, encodeList(entries)!, sync]);
}
