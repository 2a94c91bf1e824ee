// As much of Protocol Buffers as ORC's footers use.

const VARINT = 0;
const FIXED_64 = 1;
const DELIMITED = 2;
const FIXED_32 = 5;
const MAX_VARINT_BYTES = 10;
const NO_BYTES = Buffer.alloc(0);

/** A message's fields by number. Those that hold messages are parsed when they are asked for. */
export class Message {
  /** A varint is kept as its bytes too, so that a repeated one reads the same whether it is packed or not. */
  readonly #fields = new Map<number, Buffer[]>();

  /** `position` is where the outermost message starts in the file. */
  constructor(
    bytes: Buffer = NO_BYTES,
    private readonly position = 0,
  ) {
    for (let at = 0; at < bytes.length;) {
      const key = this.#numberAt(bytes, at);
      at = this.#afterVarint(bytes, at);
      const wireType = key % 8;
      const start = wireType === DELIMITED ? this.#afterVarint(bytes, at) : at;
      at = start + this.#valueBytes(wireType, bytes, at);
      if (at > bytes.length) throw this.#corrupt();
      const [field, value] = [Math.floor(key / 8), bytes.subarray(start, at)];
      if (!this.#fields.get(field)?.push(value)) this.#fields.set(field, [value]);
    }
  }

  allBytes(field: number): readonly Buffer[] {
    return this.#fields.get(field) ?? [];
  }

  bytes(field: number): Buffer | undefined {
    return this.allBytes(field).at(-1);
  }

  text(field: number): string | undefined {
    return this.bytes(field)?.toString();
  }

  message(field: number): Message {
    return new Message(this.bytes(field), this.position);
  }

  messages(field: number): Message[] {
    return this.allBytes(field).map((bytes) => new Message(bytes, this.position));
  }

  /** An unsigned integer, which is exact below 2^53. */
  number(field: number): number | undefined {
    const bytes = this.bytes(field);
    return bytes && this.#numberAt(bytes, 0);
  }

  numbers(field: number): number[] {
    const numbers: number[] = [];
    for (const bytes of this.allBytes(field)) {
      for (let at = 0; at < bytes.length; at = this.#afterVarint(bytes, at)) numbers.push(this.#numberAt(bytes, at));
    }
    return numbers;
  }

  /** A zigzag integer. */
  signed(field: number): bigint | undefined {
    const bytes = this.bytes(field);
    if (!bytes) return undefined;
    let value = 0n;
    for (let at = this.#afterVarint(bytes, 0); at > 0; at--) value = (value << 7n) | BigInt(bytes[at - 1] & 0x7f);
    return (value >> 1n) ^ -(value & 1n);
  }

  double(field: number): number | undefined {
    const bytes = this.bytes(field);
    return bytes?.length === 8 ? bytes.readDoubleLE() : undefined;
  }

  #afterVarint(bytes: Buffer, start: number): number {
    const end = Math.min(bytes.length, start + MAX_VARINT_BYTES);
    for (let at = start; at < end; at++) if (bytes[at] < 0x80) return at + 1;
    throw this.#corrupt();
  }

  #numberAt(bytes: Buffer, start: number): number {
    let value = 0;
    for (let at = this.#afterVarint(bytes, start); at > start; at--) value = value * 128 + (bytes[at - 1] & 0x7f);
    return value;
  }

  #valueBytes(wireType: number, bytes: Buffer, at: number): number {
    if (wireType === VARINT) return this.#afterVarint(bytes, at) - at;
    if (wireType === DELIMITED) return this.#numberAt(bytes, at);
    if (wireType === FIXED_64) return 8;
    if (wireType === FIXED_32) return 4;
    throw this.#corrupt();
  }

  #corrupt(): Error {
    return new Error(`the footer at byte ${this.position} is corrupt`);
  }
}

/** A `number` is written unsigned and a `bigint` as a zigzag integer. An array repeats its field. */
export type FieldValue = undefined | number | bigint | string | Uint8Array | { double: number } | readonly FieldValue[];

export function encodeMessage(fields: Readonly<Record<number, FieldValue>>): Buffer {
  return Buffer.concat(Object.entries(fields).flatMap(([field, value]) => encodeField(Number(field), value)));
}

export function packNumbers(numbers: readonly number[]): Buffer | undefined {
  return numbers.length === 0 ? undefined : Buffer.concat(numbers.map(varint));
}

function encodeField(field: number, value: FieldValue): Uint8Array[] {
  if (value === undefined) return [];
  if (typeof value === 'number') return [varint(field * 8 + VARINT), varint(value)];
  if (typeof value === 'bigint') return [varint(field * 8 + VARINT), varint((value << 1n) ^ (value >> 63n))];
  if (typeof value === 'string') return encodeField(field, Buffer.from(value));
  if (value instanceof Uint8Array) return [varint(field * 8 + DELIMITED), varint(value.length), value];
  if ('double' in value) return [varint(field * 8 + FIXED_64), new Uint8Array(Float64Array.of(value.double).buffer)];
  return value.flatMap((element) => encodeField(field, element));
}

function varint(value: number | bigint): Uint8Array {
  const bytes: number[] = [];
  let rest = BigInt(value);
  for (; rest >= 0x80n; rest >>= 7n) bytes.push(Number(rest & 0x7fn) | 0x80);
  return Uint8Array.of(...bytes, Number(rest));
}
