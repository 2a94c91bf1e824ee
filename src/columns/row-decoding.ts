// Reads the encoding of `row-encoding-layout.ts` back. Only nested keys and states need that, so it is plain TypeScript.
import type { Arena } from '../memory/arena.js';
import { childTypes, type DataType } from '../types/data-type.js';
import type { Value } from '../types/value.js';
import { END, ESCAPE, PRESENT } from './row-encoding-layout.js';
import { storageOf, widthOf } from './storage.js';
import { readValues, vectorOf } from './values.js';
import type { Vector } from './vector.js';

/** The column that was encoded, alone and ascending, into the binary column `encoded`. */
export function decodeColumn(encoded: Vector, type: DataType, rows: number, scratch: Arena): Vector {
  const encodings = readValues(encoded, rows, scratch.heap) as (Uint8Array | null)[];
  const values = encodings.map((bytes) => bytes && new Decoder(bytes).value(type));
  return vectorOf(type, values, scratch);
}

const floatBits = new DataView(new ArrayBuffer(8));

class Decoder {
  #at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  value(type: DataType): Value {
    const present = this.bytes[this.#at++] === PRESENT;
    switch (storageOf(type)) {
      case 'view':
        return present ? this.#string(type) : null;
      case 'struct':
        return present ? childTypes(type).map((field) => this.value(field)) : null;
      case 'list':
        return present ? this.#list(childTypes(type)[0]) : null;
      default: {
        const number = this.#number(type);
        return present ? number : null;
      }
    }
  }

  #string(type: DataType): Value {
    const bytes: number[] = [];
    for (let byte = this.bytes[this.#at++]; byte !== END; byte = this.bytes[this.#at++]) {
      bytes.push(byte === ESCAPE ? this.bytes[this.#at++] - 1 : byte);
    }
    return type.kind === 'string' ? Buffer.from(bytes).toString() : Uint8Array.from(bytes);
  }

  #list(elementType: DataType): Value[] {
    const elements = [];
    while (this.bytes[this.#at] !== END) elements.push(this.value(elementType));
    this.#at++;
    return elements;
  }

  #number(type: DataType): Value {
    const width = widthOf(type);
    let ordered = 0n;
    for (let i = 0; i < width; i++) ordered = (ordered << 8n) | BigInt(this.bytes[this.#at++]);
    const signed = ordered - (1n << BigInt(8 * width - 1));
    if (type.kind === 'float' || type.kind === 'double') {
      floatBits.setBigInt64(0, signed < 0n ? ~ordered : signed);
      return width === 8 ? floatBits.getFloat64(0) : floatBits.getFloat32(4);
    }
    if (type.kind === 'boolean') return signed !== 0n;
    if (type.kind !== 'calendarInterval') return width < 8 ? Number(signed) : signed;
    return [Number(BigInt.asIntN(32, signed)), Number(BigInt.asIntN(32, signed >> 32n)), signed >> 64n];
  }
}
