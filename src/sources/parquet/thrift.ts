// Thrift's compact protocol, as far as page headers need it: numbers, flags and structs. The rest is checked and skipped.

/** A struct's fields by their ids. */
export type Fields = readonly (number | boolean | Fields | undefined)[];

export const ThriftType = {
  stop: 0,
  true: 1,
  false: 2,
  byte: 3,
  i16: 4,
  i32: 5,
  i64: 6,
  double: 7,
  binary: 8,
  list: 9,
  struct: 12,
};

const LONG_LIST = 15;
const MAX_VARINT_BYTES = 10;
/** Parquet's own structs nest less than half as deep. */
const MAX_DEPTH = 24;

/** The data goes on past the bytes at hand. */
export class EndOfBytes extends Error {
  constructor() {
    super('a header is cut off');
  }
}

/** Reads from `position` on, and never at or past `end`. */
export class ThriftReader {
  constructor(
    private readonly bytes: Uint8Array,
    public position: number,
    private readonly end: number,
  ) {}

  struct(depth = 0): Fields {
    const fields: Fields[number][] = [];
    for (let id = 0, header = this.#byte(); (header & 15) !== ThriftType.stop; header = this.#byte()) {
      const type = header & 15;
      id = header >> 4 ? id + (header >> 4) : this.#zigzag();
      const value =
        type === ThriftType.true || type === ThriftType.false ? type === ThriftType.true : this.#value(type, depth);
      if (value !== undefined) fields[id] = value;
    }
    return fields;
  }

  /** Exact up to 2^53. */
  varint(): number {
    for (let used = 0, value = 0, weight = 1; used < MAX_VARINT_BYTES; used++, weight *= 128) {
      const byte = this.#byte();
      value += (byte & 0x7f) * weight;
      if (byte < 0x80) return value;
    }
    throw new Error('a number in a header has no end');
  }

  #value(type: number, depth: number): Fields[number] {
    if (depth > MAX_DEPTH) throw new Error(`a header nests more than ${MAX_DEPTH} deep`);
    if (type === ThriftType.i16 || type === ThriftType.i32 || type === ThriftType.i64) return this.#zigzag();
    if (type === ThriftType.struct) return this.struct(depth + 1);
    if (type === ThriftType.true || type === ThriftType.false || type === ThriftType.byte) this.#skip(1);
    else if (type === ThriftType.double) this.#skip(8);
    else if (type === ThriftType.binary) this.#skip(this.varint());
    else if (type === ThriftType.list) this.#skipList(depth + 1);
    else throw new Error(`a header has a field of the unknown type ${type}`);
    return undefined;
  }

  #skipList(depth: number): void {
    const header = this.#byte();
    const length = header >> 4 === LONG_LIST ? this.varint() : header >> 4;
    for (let i = 0; i < length; i++) this.#value(header & 15, depth);
  }

  #zigzag(): number {
    const value = this.varint();
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  }

  #byte(): number {
    this.#skip(1);
    return this.bytes[this.position - 1];
  }

  #skip(bytes: number): void {
    if (bytes > this.end - this.position) throw new EndOfBytes();
    this.position += bytes;
  }
}
