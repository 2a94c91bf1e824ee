// Thrift's compact protocol, from JavaScript's own types: a number is an i32, a bigint an i64, an object a struct.
import { ThriftType } from '../thrift.js';

export class ThriftByte {
  constructor(readonly value: number) {}
}

/** By the fields' ids. */
export interface ThriftStruct {
  readonly [id: number]: ThriftValue | boolean | undefined;
}

type ThriftValue = number | bigint | string | Uint8Array | ThriftByte | ThriftStruct | readonly ThriftValue[];

/** What four bits hold: the step from one field's id to the next, or the length of a list, whose 15 means "more". */
const NIBBLE = 15;

export function encodeThrift(struct: ThriftStruct): Buffer {
  const bytes: number[] = [];
  putStruct(bytes, struct);
  return Buffer.from(bytes);
}

function typeOf(value: ThriftValue | boolean): number {
  if (typeof value === 'boolean') return value ? ThriftType.true : ThriftType.false;
  if (typeof value === 'number') return ThriftType.i32;
  if (typeof value === 'bigint') return ThriftType.i64;
  if (typeof value === 'string' || value instanceof Uint8Array) return ThriftType.binary;
  if (value instanceof ThriftByte) return ThriftType.byte;
  return Array.isArray(value) ? ThriftType.list : ThriftType.struct;
}

function putStruct(bytes: number[], struct: ThriftStruct): void {
  let last = 0;
  for (const id of Object.keys(struct).map(Number)) {
    const value = struct[id];
    if (value === undefined) continue;
    bytes.push((id - last <= NIBBLE ? (id - last) << 4 : 0) | typeOf(value));
    if (id - last > NIBBLE) putValue(bytes, id);
    if (typeof value !== 'boolean') putValue(bytes, value);
    last = id;
  }
  bytes.push(ThriftType.stop);
}

function putValue(bytes: number[], value: ThriftValue): void {
  if (typeof value === 'number' || typeof value === 'bigint') {
    putVarint(bytes, value < 0 ? -2 * Number(value) - 1 : 2 * Number(value));
  } else if (typeof value === 'string' || value instanceof Uint8Array) {
    const binary = typeof value === 'string' ? Buffer.from(value) : value;
    putVarint(bytes, binary.length);
    for (const byte of binary) bytes.push(byte);
  } else if (value instanceof ThriftByte) bytes.push(value.value);
  else if (Array.isArray(value)) putList(bytes, value as ThriftValue[]);
  else putStruct(bytes, value as ThriftStruct);
}

function putList(bytes: number[], list: readonly ThriftValue[]): void {
  bytes.push((Math.min(list.length, NIBBLE) << 4) | typeOf(list[0] ?? {}));
  if (list.length >= NIBBLE) putVarint(bytes, list.length);
  for (const element of list) putValue(bytes, element);
}

function putVarint(bytes: number[], value: number): void {
  for (; value >= 0x80; value = Math.floor(value / 0x80)) bytes.push(0x80 | (value % 0x80));
  bytes.push(value);
}
