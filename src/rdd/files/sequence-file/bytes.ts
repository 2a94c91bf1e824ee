// Java's DataInput and DataOutput: big-endian numbers, and Hadoop's integers of variable length.
//
// Such an integer from -112 to 127 is one byte. Any other starts with a byte that gives its sign and its length: -113 to
// -120 for 1 to 8 bytes of a positive number, -121 to -128 for the complement of a negative one.

const LEAST_SINGLE_BYTE = -112;
const NEGATIVE_MARKS_BELOW = -120;

/** Reads `bytes` from `at` up to `end`, and throws where they fall short. */
export class DataInput {
  constructor(
    readonly bytes: Buffer,
    public at = 0,
    public end = bytes.length,
  ) {}

  /** Passes over some bytes, and says where they start. */
  skip(length: number): number {
    if (length < 0 || length > this.end - this.at) throw new Error('a length does not fit the bytes that are there');
    return (this.at += length) - length;
  }

  byte(): number {
    return this.bytes.readInt8(this.skip(1));
  }

  int(): number {
    return this.bytes.readInt32BE(this.skip(4));
  }

  text(length: number): string {
    return this.bytes.toString('utf8', this.skip(length), this.at);
  }

  variableLong(): number | bigint {
    const mark = this.byte();
    if (mark >= LEAST_SINGLE_BYTE) return mark;
    let value = 0n;
    for (let i = this.skip(variableLength(mark) - 1); i < this.at; i++) value = (value << 8n) | BigInt(this.bytes[i]);
    return BigInt.asIntN(64, mark < NEGATIVE_MARKS_BELOW ? ~value : value);
  }

  variableInt(): number {
    const value = Number(this.variableLong());
    if (value !== (value | 0)) throw new Error(`${value} is too large for an int`);
    return value;
  }

  requireEnd(): void {
    if (this.at !== this.end) throw new Error(`${this.end - this.at} bytes are left over`);
  }
}

/** All the bytes of the integer that starts with this signed one. */
export function variableLength(mark: number): number {
  if (mark >= LEAST_SINGLE_BYTE) return 1;
  return 1 + (mark < NEGATIVE_MARKS_BELOW ? NEGATIVE_MARKS_BELOW : LEAST_SINGLE_BYTE) - mark;
}

export class DataOutput {
  length = 0;
  #bytes = Buffer.allocUnsafe(1024);

  /** Valid until more is written. */
  get written(): Buffer {
    return this.#bytes.subarray(0, this.length);
  }

  /** Has `write` fill the next `length` bytes. */
  put(length: number, write: (bytes: Buffer, at: number) => unknown): void {
    if (this.length + length > this.#bytes.length)
      this.#bytes = Buffer.concat([this.written], 2 * (this.length + length));
    write(this.#bytes, this.length);
    this.length += length;
  }

  write(source: Uint8Array): void {
    this.put(source.length, (bytes, at) => bytes.set(source, at));
  }

  byte(value: number): void {
    this.put(1, (bytes, at) => (bytes[at] = value));
  }

  int(value: number): void {
    this.put(4, (bytes, at) => bytes.writeInt32BE(value, at));
  }

  /** With its length first, as `Text` has it. */
  text(value: string): void {
    const length = Buffer.byteLength(value);
    this.variableLong(length);
    this.put(length, (bytes, at) => bytes.write(value, at));
  }

  variableLong(value: number | bigint): void {
    if (value >= LEAST_SINGLE_BYTE && value <= 127) return this.byte(Number(value));
    const digits = [];
    for (let rest = value < 0 ? ~BigInt(value) : BigInt(value); rest > 0n; rest >>= 8n)
      digits.unshift(Number(rest & 0xffn));
    this.byte((value < 0 ? NEGATIVE_MARKS_BELOW : LEAST_SINGLE_BYTE) - digits.length);
    for (const digit of digits) this.byte(digit);
  }
}
