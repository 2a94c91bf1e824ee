import { ID_BYTES } from '../class-identity.js';
import { Refusal } from './refusal.js';

const FIRST_BYTES = 64 * 1024;
/** A larger buffer is not kept for the next batch. */
const MOST_KEPT_BYTES = 8 * 2 ** 20;
/** Keeps positions within small integers. */
const MOST_BYTES = 2 ** 30;
/** What may be written after `reserve(0)`: a tag with any number, id or count. */
const SLACK_BYTES = 32;

let spare: Buffer | undefined;

/** Bytes in the making, in memory of this thread's own. */
export class ByteWriter {
  bytes: Buffer = spare ?? Buffer.allocUnsafeSlow(FIRST_BYTES);
  view = new DataView(this.bytes.buffer);
  at = 0;
  #limit = this.bytes.length - SLACK_BYTES;

  constructor() {
    spare = undefined;
  }

  /** Hands the buffer to the next writer. */
  release(): void {
    if (this.bytes.length <= MOST_KEPT_BYTES) spare = this.bytes;
  }

  reserve(length: number): void {
    if (this.at + length > this.#limit) this.#grow(this.at + length);
  }

  #grow(needed: number): void {
    if (needed > MOST_BYTES) throw new Refusal(undefined, 'takes its batch past 1 GiB. Cut it into smaller records.');
    const bytes = Buffer.allocUnsafeSlow(Math.min(MOST_BYTES, needed * 2) + SLACK_BYTES);
    bytes.set(this.bytes.subarray(0, this.at));
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
    this.#limit = bytes.length - SLACK_BYTES;
  }

  byte(byte: number): void {
    this.bytes[this.at++] = byte;
  }

  /** Seven bits a byte, lowest first. */
  count(count: number): void {
    let rest = count;
    for (; rest >= 0x80; rest >>>= 7) this.byte((rest & 0x7f) | 0x80);
    this.byte(rest);
  }

  id(id: number): void {
    const high = Math.floor(id / 2 ** 32);
    this.view.setUint16(this.at, high);
    this.view.setUint32(this.at + 2, id - high * 2 ** 32);
    this.at += ID_BYTES;
  }

  append(source: Uint8Array): void {
    this.reserve(source.length);
    this.bytes.set(source, this.at);
    this.at += source.length;
  }
}
