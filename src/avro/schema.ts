// Avro's schemas. A named type is one object wherever it is used, so a recursive schema has cycles.
import { describeValue, isRecord } from '../errors/arguments.js';
import { sparkError } from '../errors/spark-error.js';

const PRIMITIVES = ['null', 'boolean', 'int', 'long', 'float', 'double', 'bytes', 'string'] as const;

export const MAX_SCHEMA_DEPTH = 200;
const MAX_FIXED_BYTES = 2 ** 28;

type Json = Readonly<Record<string, unknown>>;

interface Annotated {
  /** The schema's JSON object, for `logicalType` and the like. */
  readonly properties: Json;
}

interface Named extends Annotated {
  /** With the namespace. */
  readonly name: string;
  readonly aliases: readonly string[];
}

export interface Field {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly schema: Schema;
  /** As JSON. */
  readonly default: unknown;
}

export type RecordSchema = Named & { readonly type: 'record'; readonly fields: Field[] };
export type EnumSchema = Named & { readonly type: 'enum'; readonly symbols: readonly string[] };
export type ListSchema = Annotated & { readonly type: 'array' | 'map'; readonly items: Schema };

export type Schema =
  | (Annotated & { readonly type: (typeof PRIMITIVES)[number] })
  | (Annotated & { readonly type: 'union'; readonly branches: readonly Schema[] })
  | (Named & { readonly type: 'fixed'; readonly size: number })
  | RecordSchema
  | EnumSchema
  | ListSchema;

/** What a value of the schema can be. */
export function branchesOf(schema: Schema): readonly Schema[] {
  return schema.type === 'union' ? schema.branches : [schema];
}

export function valueBranchesOf(schema: Schema): Schema[] {
  return branchesOf(schema).filter(({ type }) => type !== 'null');
}

/** Without the namespace. */
export function shortNameOf(schema: Schema): string {
  return 'name' in schema ? schema.name.slice(schema.name.lastIndexOf('.') + 1) : schema.type;
}

/** For messages. */
export function describeSchema(schema: Schema): string {
  if (schema.type === 'union') return `[${schema.branches.map(describeSchema).join(', ')}]`;
  const { logicalType, precision, scale = 0 } = schema.properties;
  const logical = logicalType === 'decimal' ? `decimal(${String(precision)},${String(scale)})` : logicalType;
  const named = 'name' in schema ? `${schema.type} ${schema.name}` : schema.type;
  return typeof logical === 'string' ? `${named} (${logical})` : named;
}

export function describePath(path: readonly string[]): string {
  return path.length > 0 ? `the field ${path.join('.')}` : 'the top level';
}

/** A schema that the user has given as `source`. */
export function parseGivenSchema(text: string, source: string): Schema {
  try {
    return parseSchema(text);
  } catch (error) {
    throw sparkError('INVALID_AVRO_SCHEMA', { source, reason: (error as Error).message });
  }
}

/** Java's parser allows them, and schema files often start with one. */
export function withoutComments(text: string): string {
  return text.replace(/("(?:[^"\\]+|\\.)*"?)|\/\*.*?(?:\*\/|$)|\/\/[^\n]*/gs, '$1').trim();
}

/** It throws a plain error, whose message completes a sentence. */
export function parseSchema(text: string): Schema {
  let json: unknown;
  try {
    json = JSON.parse(withoutComments(text));
  } catch (error) {
    throw new Error(`the schema is not JSON (${(error as Error).message})`, { cause: error });
  }
  return new SchemaParser().parse(json, '', 0);
}

function required<T>(json: Json, key: string, isValid: (value: unknown) => value is T): T {
  const value = json[key];
  if (isValid(value)) return value;
  throw new Error(`the schema has ${describeValue(value)} for "${key}"`);
}

const isText = (value: unknown): value is string => typeof value === 'string';
const isTexts = (value: unknown): value is string[] => Array.isArray(value) && value.every(isText);
const isObjects = (value: unknown): value is Json[] => Array.isArray(value) && value.every(isRecord);
const isSize = (value: unknown): value is number =>
  Number.isInteger(value) && (value as number) >= 0 && (value as number) <= MAX_FIXED_BYTES;

const aliasesOf = (json: Json): string[] => (json.aliases === undefined ? [] : required(json, 'aliases', isTexts));
const qualify = (name: string, space: string): string => (name.includes('.') || !space ? name : `${space}.${name}`);
const namespaceOf = (name: string): string => name.slice(0, Math.max(0, name.lastIndexOf('.')));

function refuseRepeats(names: readonly string[], what: string): void {
  const seen = new Set<string>();
  for (const name of names) if (seen.size === seen.add(name).size) throw new Error(`${what} has "${name}" twice`);
}

class SchemaParser {
  readonly #defined = new Map<string, Schema>();

  parse(json: unknown, space: string, depth: number): Schema {
    if (depth > MAX_SCHEMA_DEPTH) throw new Error(`the schema is nested more than ${MAX_SCHEMA_DEPTH} deep`);
    if (Array.isArray(json)) return this.#union(json, space, depth);
    const properties = isText(json) ? { type: json } : json;
    if (!isRecord(properties)) throw new Error(`the schema has ${describeValue(json)} for a type`);
    const type = required(properties, 'type', isText);
    switch (type) {
      case 'array':
      case 'map':
        return {
          type,
          properties,
          items: this.parse(properties[type === 'map' ? 'values' : 'items'], space, depth + 1),
        };
      case 'fixed':
        return this.#define({ type, ...named(properties, space), size: required(properties, 'size', isSize) });
      case 'enum':
        return this.#define({ type, ...named(properties, space), symbols: required(properties, 'symbols', isTexts) });
      case 'record':
      case 'error':
        return this.#record(properties, space, depth);
    }
    const primitive = PRIMITIVES.find((name) => name === type);
    if (primitive) return { type: primitive, properties };
    const known = this.#defined.get(qualify(type, space)) ?? this.#defined.get(type);
    if (!known) throw new Error(`the schema uses the type ${describeValue(type)} before it is defined`);
    return known;
  }

  #union(json: readonly unknown[], space: string, depth: number): Schema {
    const branches = json.map((branch) => this.parse(branch, space, depth + 1));
    if (branches.some(({ type }) => type === 'union')) throw new Error('the schema has a union directly in a union');
    refuseRepeats(
      branches.map((branch) => ('name' in branch ? branch.name : branch.type)),
      'a union in the schema',
    );
    return { type: 'union', properties: {}, branches };
  }

  #record(properties: Json, space: string, depth: number): Schema {
    const record = this.#define<RecordSchema>({ type: 'record', ...named(properties, space), fields: [] });
    for (const field of required(properties, 'fields', isObjects)) {
      record.fields.push({
        name: required(field, 'name', isText),
        aliases: aliasesOf(field),
        schema: this.parse(field.type, namespaceOf(record.name), depth + 1),
        default: field.default,
      });
    }
    refuseRepeats(
      record.fields.map(({ name }) => name),
      `the schema's record ${record.name}`,
    );
    return record;
  }

  #define<S extends Schema & Named>(schema: S): S {
    if (this.#defined.has(schema.name)) throw new Error(`the schema defines ${schema.name} twice`);
    this.#defined.set(schema.name, schema);
    return schema;
  }
}

function named(properties: Json, enclosing: string): Named {
  const { namespace } = properties;
  const name = qualify(required(properties, 'name', isText), isText(namespace) ? namespace : enclosing);
  return { name, properties, aliases: aliasesOf(properties).map((alias) => qualify(alias, namespaceOf(name))) };
}
