import { describeValue } from '../../../errors/arguments.js';
import { compressionName } from '../../../sources/compression/compressions.js';
import { type FileStatus, openFile } from '../../../sources/files.js';
import type { DataOutput } from './bytes.js';
import { SequenceCursor } from './cursor.js';
import { codecClassOf, MAGIC, type SequenceLayout, SYNC_BYTES, VERSION } from './layout.js';
import { writableOf } from './writables.js';

/** It lacks the metadata. Hadoop has written no older one since 2006. */
const OLDEST_VERSION = 5;
const USUAL_HEADER_BYTES = 1024;

export interface Header extends SequenceLayout {
  readonly sync: Uint8Array;
  readonly bytes: number;
}

export function readHeader(file: FileStatus): Header {
  const cursor = new SequenceCursor(openFile(file), USUAL_HEADER_BYTES);
  try {
    return parseHeader(cursor);
  } catch (error) {
    throw cursor.blame(error);
  } finally {
    cursor.input.close();
  }
}

function parseHeader(cursor: SequenceCursor): Header {
  if (cursor.input.size < MAGIC.length || cursor.bytes(MAGIC.length).toString() !== MAGIC)
    throw new Error('it is not a SequenceFile');
  const version = cursor.take(1).byte();
  if (version < OLDEST_VERSION || version > VERSION)
    throw new Error(`its version is ${version}, not ${OLDEST_VERSION} or ${VERSION}`);
  const [keyClass, valueClass] = [cursor.text(), cursor.text()];
  [keyClass, valueClass].forEach(writableOf);
  const [isCompressed, inBlocks] = [...cursor.bytes(2)].map(Boolean);
  if (inBlocks && !isCompressed) throw new Error('it has blocks but no codec');
  const codec = isCompressed ? cursor.text() : undefined;
  const compression = codec === undefined ? undefined : compressionName.parse(codec);
  if (compression === 'none' || (isCompressed && !compression))
    throw new Error(`its codec ${describeValue(codec)} is unknown`);
  for (let texts = version === VERSION ? 2 * cursor.take(4).int() : 0; texts > 0; texts--) cursor.text();
  const sync = new Uint8Array(cursor.bytes(SYNC_BYTES));
  return { keyClass, valueClass, compression, inBlocks, sync, bytes: cursor.position };
}

export function writeHeader(output: DataOutput, layout: SequenceLayout, sync: Uint8Array): void {
  output.write(Buffer.from(MAGIC));
  output.byte(VERSION);
  output.text(layout.keyClass);
  output.text(layout.valueClass);
  output.byte(Number(layout.compression !== undefined));
  output.byte(Number(layout.inBlocks));
  if (layout.compression) output.text(codecClassOf(layout.compression));
  output.int(0);
  output.write(sync);
}
