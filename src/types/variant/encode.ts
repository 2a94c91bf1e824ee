import { internalError, sparkError, unsupported } from '../../errors/spark-error.js';
import { childTypes, type DataType } from '../data-type.js';
import type { Value } from '../value.js';
import { decodeVariant } from './decode.js';
import { digitsOf, isScalar, objectNode, scalarNode, sortedMembers } from './node.js';
import type { VariantNode, VariantScalar } from './node.js';
import * as layout from './variant-layout.js';

const widthFor = (most: number): number => (most < 2 ** 8 ? 1 : most < 2 ** 16 ? 2 : most < 2 ** 24 ? 3 : 4);

export function requireVariantSize(bytes: number): number {
  if (bytes > layout.MAX_VARIANT_BYTES) throw sparkError('VARIANT_SIZE_LIMIT', {});
  return bytes;
}

/** Fields of `[value, width]`, then bytes. */
function pack(fields: readonly (readonly [number, number])[], parts: readonly Uint8Array[] = []): Buffer {
  const length = parts.reduce(
    (sum, part) => sum + part.length,
    fields.reduce((sum, [, width]) => sum + width, 0),
  );
  const bytes = Buffer.allocUnsafe(requireVariantSize(length));
  let at = 0;
  for (const [value, width] of fields) at = bytes.writeUIntLE(value, at, width);
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

/** Where each part starts, and where the last one ends. */
function offsetsOf(parts: readonly Uint8Array[]): number[] {
  let end = 0;
  return [0, ...parts.map((part) => (end += part.length))];
}

function littleEndian(value: bigint, width: number): Uint8Array {
  const bytes = Buffer.allocUnsafe(16);
  bytes.writeBigInt64LE(BigInt.asIntN(64, value));
  if (width > 8) bytes.writeBigInt64LE(value >> 64n, 8);
  return bytes.subarray(0, width);
}

const primitive = (id: number, ...parts: Uint8Array[]): Buffer => pack([[id << 2, 1]], parts);

const sized = (id: number, bytes: Uint8Array): Buffer => primitive(id, pack([[bytes.length, 4]]), bytes);

function encodeScalar({ type, value, isUuid }: VariantScalar): Buffer {
  switch (type.kind) {
    case 'boolean':
      return primitive(value ? layout.TRUE : layout.FALSE);
    case 'long': {
      const size = [8, 16, 32, 64].findIndex((bits) => BigInt.asIntN(bits, value as bigint) === value);
      return primitive(layout.INT8 + size, littleEndian(value as bigint, 1 << size));
    }
    case 'decimal': {
      const digits = Math.max(digitsOf(value as bigint), type.scale);
      const size = digits <= 9 ? 0 : digits <= 18 ? 1 : 2;
      return primitive(layout.DECIMAL4 + size, Uint8Array.of(type.scale), littleEndian(value as bigint, 4 << size));
    }
    case 'double':
      return primitive(layout.DOUBLE, new Uint8Array(Float64Array.of(value as number).buffer));
    case 'float':
      return primitive(layout.FLOAT, new Uint8Array(Float32Array.of(value as number).buffer));
    case 'date':
      return primitive(layout.DATE, littleEndian(BigInt(value as number), 4));
    case 'timestamp':
      return primitive(layout.TIMESTAMP, littleEndian(value as bigint, 8));
    case 'timestampNtz':
      return primitive(layout.TIMESTAMP_NTZ, littleEndian(value as bigint, 8));
    case 'time':
      return primitive(layout.TIME, littleEndian((value as bigint) / 1000n, 8));
    case 'binary':
      return sized(layout.BINARY, value as Uint8Array);
    case 'string': {
      if (isUuid) return primitive(layout.UUID, Buffer.from((value as string).replaceAll('-', ''), 'hex'));
      const text = Buffer.from(value as string);
      if (text.length > layout.MAX_SHORT_STRING) return sized(layout.LONG_STRING, text);
      return pack([[(text.length << 2) | layout.SHORT_STRING, 1]], [text]);
    }
    default:
      throw internalError(`A variant cannot hold a ${type.kind}.`);
  }
}

/** An array has no `ids`. */
function encodeContainer(values: readonly Buffer[], ids?: readonly number[]): Buffer {
  const offsets = offsetsOf(values);
  const offsetWidth = widthFor(offsets[values.length]);
  const idWidth = widthFor(ids?.reduce((most, id) => Math.max(most, id), 0) ?? 0);
  const isLarge = Number(values.length > 255);
  const kind = ids ? (isLarge << 6) | ((idWidth - 1) << 4) | layout.OBJECT : (isLarge << 4) | layout.ARRAY;
  return pack(
    [
      [kind | ((offsetWidth - 1) << 2), 1],
      [values.length, isLarge ? 4 : 1],
      ...(ids ?? []).map((id) => [id, idWidth] as const),
      ...offsets.map((offset) => [offset, offsetWidth] as const),
    ],
    values,
  );
}

export function encodeVariant(root: VariantNode): Uint8Array {
  const idByName = new Map<string, number>();
  const idOf = (name: string): number => idByName.get(name) ?? idByName.set(name, idByName.size).size - 1;

  function encode(node: VariantNode, depth: number): Buffer {
    if (depth > layout.MAX_VARIANT_DEPTH) throw unsupported(`a variant over ${layout.MAX_VARIANT_DEPTH} levels deep`);
    if (node === null) return primitive(layout.NULL);
    if (isScalar(node)) return encodeScalar(node);
    if (Array.isArray(node)) return encodeContainer(node.map((element) => encode(element, depth + 1)));
    const members = sortedMembers(node);
    const ids = members.map(([name]) => idOf(name));
    return encodeContainer(
      members.map(([, value]) => encode(value, depth + 1)),
      ids,
    );
  }

  const value = encode(root, 0);
  const names = Array.from(idByName.keys(), (name) => Buffer.from(name));
  const offsets = offsetsOf(names);
  const width = widthFor(Math.max(offsets[names.length], names.length));
  const numbers = [names.length, ...offsets].map((number) => [number, width] as const);
  return pack([[layout.VERSION | ((width - 1) << 6), 1], ...numbers], [...names, value]);
}

/** Structs and maps become objects. */
export function nodeOfValue(value: Value, type: DataType): VariantNode {
  if (value === null) return null;
  const parts = value as readonly Value[];
  switch (type.kind) {
    case 'variant':
      return decodeVariant(value as Uint8Array);
    case 'array':
      return parts.map((element) => nodeOfValue(element, childTypes(type)[0]));
    case 'map':
      return objectNode((parts as [string, Value][]).map(([key, item]) => [key, nodeOfValue(item, type.valueType)]));
    case 'struct':
      return objectNode(type.fields.map(({ name, dataType }, i) => [name, nodeOfValue(parts[i], dataType)]));
    default:
      return scalarNode(value, type);
  }
}
