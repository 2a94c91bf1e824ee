// Encodes a value outside the kernels: for headers, and for the defaults that a schema gives as JSON.
import { isRecord } from '../errors/arguments.js';
import { MAX_SCHEMA_DEPTH, type Schema } from './schema.js';

export function encodeLong(value: number | bigint): Buffer {
  const bytes: number[] = [];
  let bits = BigInt.asUintN(64, (BigInt(value) << 1n) ^ (BigInt(value) >> 63n));
  for (; bits >= 0x80n; bits >>= 7n) bytes.push(Number(bits & 0x7fn) | 0x80);
  return Buffer.from([...bytes, Number(bits)]);
}

export function encodeBytes(bytes: Uint8Array): Buffer {
  return Buffer.concat([encodeLong(bytes.length), bytes]);
}

function joined(parts: readonly (Buffer | undefined)[]): Buffer | undefined {
  return parts.every((part) => part !== undefined) ? Buffer.concat(parts) : undefined;
}

/** The elements of an array, or the entries of a map. */
export function encodeList(items: readonly (Buffer | undefined)[]): Buffer | undefined {
  return joined([...(items.length > 0 ? [encodeLong(items.length)] : []), ...items, encodeLong(0)]);
}

/** JSON.parse rounds the ends of a long's range, which are common as defaults. Other rounded numbers are refused. */
function exactLong(value: unknown): bigint | undefined {
  if (Number.isSafeInteger(value) || value === -(2 ** 63)) return BigInt(value as number);
  return value === 2 ** 63 ? 2n ** 63n - 1n : undefined;
}

/** Undefined if it is no value of the schema. */
export function encodeDefault(schema: Schema, value: unknown, depth = 0): Buffer | undefined {
  if (depth > MAX_SCHEMA_DEPTH) throw new Error('a default value contains itself');
  const inner = (part: Schema, json: unknown): Buffer | undefined => encodeDefault(part, json, depth + 1);
  const isText = typeof value === 'string';
  switch (schema.type) {
    case 'null':
      return value === null ? Buffer.alloc(0) : undefined;
    case 'boolean':
      return typeof value === 'boolean' ? Buffer.of(Number(value)) : undefined;
    case 'int':
    case 'long': {
      const exact = exactLong(value);
      if (exact === undefined || (schema.type === 'int' && exact !== BigInt.asIntN(32, exact))) return undefined;
      return encodeLong(exact);
    }
    case 'float':
    case 'double':
      if (typeof value !== 'number' && !(isText && /^(NaN|-?Infinity)$/.test(value))) return undefined;
      return Buffer.from((schema.type === 'float' ? Float32Array : Float64Array).of(Number(value)).buffer);
    case 'string':
    case 'bytes':
      return isText ? encodeBytes(Buffer.from(value, schema.type === 'string' ? 'utf8' : 'latin1')) : undefined;
    case 'fixed':
      return isText && value.length === schema.size ? Buffer.from(value, 'latin1') : undefined;
    case 'enum':
      return isText && schema.symbols.includes(value) ? encodeLong(schema.symbols.indexOf(value)) : undefined;
    case 'array':
      return Array.isArray(value) ? encodeList(value.map((item) => inner(schema.items, item))) : undefined;
    case 'map':
      if (!isRecord(value)) return undefined;
      return encodeList(
        Object.entries(value).map(([key, item]) => joined([encodeBytes(Buffer.from(key)), inner(schema.items, item)])),
      );
    case 'record':
      if (!isRecord(value)) return undefined;
      return joined(
        schema.fields.map((field) =>
          inner(field.schema, Object.hasOwn(value, field.name) ? value[field.name] : field.default),
        ),
      );
    case 'union':
      return schema.branches.map((branch, i) => joined([encodeLong(i), inner(branch, value)])).find(Boolean);
  }
}
