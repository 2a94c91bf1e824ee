import { randomBytes } from 'node:crypto';
import { describeValue } from '../../../errors/arguments.js';
import { sparkError, unsupported } from '../../../errors/spark-error.js';
import type { Compression } from '../../../sources/compression/compressions.js';
import type { Output } from '../../../sources/files.js';
import { DataOutput } from './bytes.js';
import { writeHeader } from './header.js';
import { MAX_PART_BYTES, type SequenceLayout, SYNC_BYTES, SYNC_ESCAPE } from './layout.js';
import { simpleName, type Writable, writableOf } from './writables.js';

/** Both are Hadoop's defaults. */
const BYTES_BETWEEN_SYNCS = 100 * 1024;
const BLOCK_BYTES = 1_000_000;

/** Leaves room for the rest of a block, and for growth under compression, within what the reader takes. */
const MAX_RECORD_BYTES = MAX_PART_BYTES / 2;

export class SequenceWriter {
  readonly #sync = randomBytes(SYNC_BYTES);
  /** What is ready for the file. */
  readonly #ready = new DataOutput();
  readonly #keyLengths = new DataOutput();
  readonly #keys = new DataOutput();
  readonly #valueLengths = new DataOutput();
  readonly #values = new DataOutput();
  readonly #compressed = new DataOutput();
  readonly #writables: Record<'key' | 'value', Writable>;
  #recordsInBlock = 0;

  constructor(
    private readonly output: Output,
    private readonly layout: SequenceLayout,
    private readonly compression: Compression | undefined,
  ) {
    this.#writables = { key: writableOf(layout.keyClass), value: writableOf(layout.valueClass) };
    writeHeader(this.#ready, layout, this.#sync);
  }

  write(key: unknown, value: unknown): void {
    const keyBytes = this.#encode('key', key, this.#keys);
    const valueBytes = this.#encode('value', value, this.#values);
    if (keyBytes + valueBytes > MAX_RECORD_BYTES)
      throw unsupported(`records of more than ${MAX_RECORD_BYTES / 2 ** 20} MiB in a file`);
    if (!this.layout.inBlocks) return this.#endRecord();
    this.#keyLengths.variableLong(keyBytes);
    this.#valueLengths.variableLong(valueBytes);
    if (++this.#recordsInBlock + this.#keys.length + this.#values.length >= BLOCK_BYTES) this.finish();
  }

  /** Writes out what is held. */
  finish(): void {
    if (this.#recordsInBlock > 0) this.#endBlock();
    this.output.write(this.#ready.written);
    this.#ready.length = 0;
  }

  #encode(part: 'key' | 'value', value: unknown, output: DataOutput): number {
    const writable = this.#writables[part];
    if (!writable.holds(value)) {
      const expected = `${part}s that fit ${simpleName(this.layout[`${part}Class`])} (the option ${part}Class names another class)`;
      throw sparkError('UNEXPECTED_RECORD', {
        operation: 'saveAsSequenceFile()',
        expected,
        actual: describeValue(value),
      });
    }
    const before = output.length;
    writable.write(output, value as never, 0);
    return output.length - before;
  }

  #endRecord(): void {
    const ready = this.#ready;
    if (ready.length >= BYTES_BETWEEN_SYNCS) {
      this.finish();
      this.#writeSyncMark();
    }
    const [key, value] = [this.#keys.written, this.#stored(this.#values)];
    ready.int(key.length + value.length);
    ready.int(key.length);
    ready.write(key);
    ready.write(value);
    this.#keys.length = this.#values.length = 0;
  }

  #endBlock(): void {
    this.#writeSyncMark();
    this.#ready.variableLong(this.#recordsInBlock);
    for (const part of [this.#keyLengths, this.#keys, this.#valueLengths, this.#values]) {
      const stored = this.#stored(part);
      this.#ready.variableLong(stored.length);
      this.#ready.write(stored);
      part.length = 0;
    }
    this.#recordsInBlock = 0;
  }

  #writeSyncMark(): void {
    this.#ready.int(SYNC_ESCAPE);
    this.#ready.write(this.#sync);
  }

  #stored(part: DataOutput): Buffer {
    if (!this.compression) return part.written;
    this.#compressed.length = 0;
    const compressor = this.compression.compress(this.#compressed);
    compressor.write(part.written);
    compressor.finish();
    return this.#compressed.written;
  }
}
