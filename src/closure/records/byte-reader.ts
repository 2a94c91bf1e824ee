import { sparkError } from '../../errors/spark-error.js';
import { ID_BYTES } from '../class-identity.js';

/** Buffer's string methods take 31-bit offsets. */
const MAX_TEXT_OFFSET = 2 ** 31 - 1;
/** Up to here, building a string in JavaScript is faster than a call into Node. */
const SHORT_TEXT = 12;

const { fromCharCode } = String;

export const malformed = (reason: string): Error => sparkError('MALFORMED_OBJECT_FILE', { reason });

/** A position in the heap, or in a file's bytes. */
export class ByteReader {
  readonly view: DataView;
  at = 0;

  constructor(readonly bytes: Buffer) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  byte(): number {
    return this.bytes[this.at++];
  }

  unsigned(): number {
    let value = 0;
    for (let shift = 0; shift < 32; shift += 7) {
      const byte = this.byte();
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value >>> 0;
    }
    throw malformed('a length has no end');
  }

  /** A number of things that take at least a byte each, so that a damaged one cannot ask for much memory. */
  count(): number {
    const count = this.unsigned();
    if (count > this.bytes.length - this.at) throw malformed('a value is longer than the file');
    return count;
  }

  id(): number {
    const { view, at } = this;
    this.at += ID_BYTES;
    return view.getUint16(at) * 2 ** 32 + view.getUint32(at + 2);
  }

  /** The next bytes, not copied. */
  take(length: number): Buffer {
    return this.bytes.subarray(this.at, (this.at += length));
  }

  text(encoding: 'latin1' | 'utf16le' | 'hex', length: number): string {
    if (this.at + length > MAX_TEXT_OFFSET) return this.take(length).toString(encoding);
    return this.bytes.toString(encoding, this.at, (this.at += length));
  }

  latin1(length: number): string {
    if (length > SHORT_TEXT) return this.text('latin1', length);
    const { bytes, at } = this;
    this.at += length;
    return length <= 8 ? shortText(bytes, at, length) : shortText(bytes, at, 8) + shortText(bytes, at + 8, length - 8);
  }
}

function shortText(b: Uint8Array, at: number, length: number): string {
  switch (length) {
    case 0:
      return '';
    case 1:
      return fromCharCode(b[at]);
    case 2:
      return fromCharCode(b[at], b[at + 1]);
    case 3:
      return fromCharCode(b[at], b[at + 1], b[at + 2]);
    case 4:
      return fromCharCode(b[at], b[at + 1], b[at + 2], b[at + 3]);
    case 5:
      return fromCharCode(b[at], b[at + 1], b[at + 2], b[at + 3], b[at + 4]);
    case 6:
      return fromCharCode(b[at], b[at + 1], b[at + 2], b[at + 3], b[at + 4], b[at + 5]);
    case 7:
      return fromCharCode(b[at], b[at + 1], b[at + 2], b[at + 3], b[at + 4], b[at + 5], b[at + 6]);
    default:
      return fromCharCode(b[at], b[at + 1], b[at + 2], b[at + 3], b[at + 4], b[at + 5], b[at + 6], b[at + 7]);
  }
}
