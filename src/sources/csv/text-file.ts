import { isUtf8 } from 'node:buffer';
import { sparkError } from '../../errors/spark-error.js';
import { openContents } from '../compression/compressions.js';
import type { DataFile } from '../file-format.js';
import type { InputFile } from '../files.js';
import type { Dialect } from './dialect.js';
import { refusalOf, SIGNATURE_BYTES } from './signatures.js';

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const PREAMBLE = /^\ufeff?(?:sep=([,;:|\t])(?:\r\n?|\n))?/;

/** Searches for line ends go through the file in steps of this size. */
const SEARCH_BYTES = 16 * 1024;

/** Counting the lines of more would hold up each task that has a warning to give. */
const MAX_COUNTED_BYTES = 2 ** 24;

/** An open file of UTF-8 text in lines. Its errors name it. */
export class TextFile {
  readonly path: string;
  /** The bytes that end a line, or one of the ways to. */
  readonly lineEnd: Buffer;
  readonly #dialect: Dialect;
  readonly #input: InputFile;

  constructor(file: DataFile, dialect: Dialect) {
    this.path = file.path;
    this.lineEnd = Buffer.from(dialect.lineEnd || '\n');
    this.#dialect = dialect;
    this.#input = openContents(file);
  }

  /** `Infinity` for a compressed file, until its end has been read. */
  get size(): number {
    return this.#input.size;
  }

  close(): void {
    this.#input.close();
  }

  /** The part of `target` that the file had bytes for. */
  read(target: Buffer, position: number): Buffer {
    return target.subarray(0, this.#input.read(target, position));
  }

  /** What comes before the records: a byte order mark, and Excel's `sep=;` line. It refuses a file that is not text. */
  readPreamble(): { length: number; separator: string | undefined } {
    const start = this.#readCopy(0, SIGNATURE_BYTES);
    const refusal = refusalOf(this.path, start, (this.#dialect.separator + this.#dialect.lineEnd).includes('\0'));
    if (refusal) throw refusal;
    const [preamble, separator] = PREAMBLE.exec(start.toString())!;
    return { length: Buffer.byteLength(preamble), separator };
  }

  /** The start of the first line from `position` on. If none starts before `limit`, a position that is not before it. */
  findLineStart(position: number, limit: number): number {
    const { length } = this.lineEnd;
    for (let from = Math.max(0, position - length); from < limit; from += SEARCH_BYTES) {
      const text = this.#readCopy(from, SEARCH_BYTES + length);
      const found = this.#lineEnds.map((lineEnd) => text.indexOf(lineEnd)).filter((at) => at >= 0);
      if (found.length > 0) return from + Math.min(...found) + length;
    }
    return limit;
  }

  /** How much of `text` is whole lines. */
  wholeLinesLength(text: Buffer): number {
    let length = 0;
    for (const lineEnd of this.#lineEnds) {
      const found = text.subarray(length).lastIndexOf(lineEnd);
      if (found >= 0) length += found + lineEnd.length;
    }
    return length;
  }

  /** `text` is whole lines, read from `position`. */
  refuseInvalidText(text: Buffer, position: number): void {
    if (isUtf8(text)) return;
    // Decoding puts the replacement character, EF BF BD, in place of the first bad sequence.
    const repaired = Buffer.from(text.toString());
    let at = text.findIndex((byte, i) => byte !== repaired[i]);
    while ((repaired[at] & 0xc0) === 0x80) at--;
    const byte = `0x${text[at].toString(16).toUpperCase()}`;
    throw sparkError('FAILED_READ_FILE.INVALID_UTF8', { byte, place: this.describePlace(position + at) });
  }

  /** For an error message. It reads the file up to the position, since a split does not know its line numbers. */
  describePlace(position: number): string {
    if (position > MAX_COUNTED_BYTES) return `byte ${position} of ${this.path}`;
    let line = 1;
    for (let from = 0; from < position; from += SEARCH_BYTES) {
      const text = this.#readCopy(from, SEARCH_BYTES + this.lineEnd.length);
      const stop = Math.min(SEARCH_BYTES, position - from);
      for (const lineEnd of this.#lineEnds) {
        for (let at = text.indexOf(lineEnd); at >= 0 && at < stop; at = text.indexOf(lineEnd, at + 1)) {
          if (this.#dialect.lineEnd || text[at] !== CARRIAGE_RETURN || text[at + 1] !== LINE_FEED) line++;
        }
      }
    }
    return `line ${line} of ${this.path}`;
  }

  get #lineEnds(): Buffer[] {
    return this.#dialect.lineEnd ? [this.lineEnd] : [this.lineEnd, Buffer.of(CARRIAGE_RETURN)];
  }

  #readCopy(position: number, mostBytes: number): Buffer {
    return this.read(Buffer.allocUnsafe(mostBytes), position);
  }
}
