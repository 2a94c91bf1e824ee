// A validation library's schema as an encoding, by way of the JSON Schema that it gives of itself.
import { sparkError } from '../../errors/spark-error.js';
import { BOOLEAN, type DataType, DOUBLE, INTEGER, LONG, NULL, STRING, TIMESTAMP } from '../../types/data-type.js';
import { sameType } from '../../types/type-names.js';
import { type Encoding, type LongAs, tupleEncoding } from './encoding.js';

/** A schema of zod, ArkType or any other library that implements Standard JSON Schema. */
export interface StandardSchema<Output = unknown> {
  readonly '~standard': {
    readonly vendor: string;
    readonly types?: { readonly output: Output } | undefined;
    readonly jsonSchema: {
      output(options: { target: 'draft-2020-12'; libraryOptions?: Record<string, unknown> }): Record<string, unknown>;
    };
  };
}

interface JsonSchema {
  readonly $ref?: string;
  readonly $defs?: Readonly<Record<string, JsonSchema>>;
  readonly type?: string | readonly string[];
  readonly anyOf?: readonly JsonSchema[];
  readonly oneOf?: readonly JsonSchema[];
  readonly enum?: readonly unknown[];
  readonly const?: unknown;
  readonly minimum?: number;
  readonly maximum?: number;
  readonly items?: JsonSchema | boolean;
  readonly prefixItems?: readonly JsonSchema[];
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly required?: readonly string[];
}

/** Only a schema that contains itself gets this deep. */
const MAX_DEPTH = 64;

/** JSON has no dates and no bigints, but zod lets its caller say what stands for them. */
const ZOD_OPTIONS = {
  unrepresentable: 'any',
  override({
    zodSchema,
    jsonSchema,
  }: {
    zodSchema: { _zod: { def: { type: string } } };
    jsonSchema: { type?: string };
  }) {
    const { type } = zodSchema._zod.def;
    if (type === 'date' || type === 'bigint') jsonSchema.type = type;
  },
};

const leaf = (type: DataType, longAs: LongAs = 'NUMBER'): Encoding => ({ kind: 'leaf', nullable: false, type, longAs });
const LEAVES = new Map([
  ['string', leaf(STRING)],
  ['boolean', leaf(BOOLEAN)],
  ['number', leaf(DOUBLE)],
  ['integer', leaf(LONG)],
  ['bigint', leaf(LONG, 'BIGINT')],
  ['date', leaf(TIMESTAMP)],
  ['null', { ...leaf(NULL), nullable: true }],
]);

export function isStandardSchema(value: unknown): value is StandardSchema {
  return Object(value) === value && '~standard' in (value as object);
}

function refuse(path: string, reason: string): never {
  throw sparkError('ENCODER_NOT_FOUND', { place: path ? `the field ${path}` : 'the schema', reason });
}

export function encodingOfStandardSchema({ '~standard': standard }: StandardSchema): Encoding {
  if (!standard.jsonSchema) refuse('', `this version of ${standard.vendor} gives no JSON Schema`);
  let root: JsonSchema;
  try {
    const libraryOptions = standard.vendor === 'zod' ? ZOD_OPTIONS : undefined;
    root = standard.jsonSchema.output({ target: 'draft-2020-12', libraryOptions });
  } catch (error) {
    refuse('', `${standard.vendor} cannot give its JSON Schema (${(error as Error).message})`);
  }

  function convert(schema: JsonSchema, path: string, depth: number): Encoding {
    if (depth > MAX_DEPTH) refuse(path.split('.')[0], 'it contains itself, which no column can');
    const inner = (part: JsonSchema, step?: string): Encoding =>
      convert(part, [path, step].filter(Boolean).join('.'), depth + 1);
    if (schema.$ref !== undefined) {
      const target = schema.$ref === '#' ? root : root.$defs?.[schema.$ref.replace('#/$defs/', '')];
      return inner(target ?? refuse(path, `the reference ${schema.$ref} leads nowhere`));
    }
    const choices = choicesOf(schema);
    if (choices)
      return oneOf(
        choices.map((choice) => inner(choice)),
        path,
      );
    const { type, items, prefixItems, properties, required = [], minimum = -Infinity, maximum = Infinity } = schema;
    if (type === 'integer' && minimum === -(2 ** 31) && maximum === 2 ** 31 - 1) return leaf(INTEGER);
    if (type === 'array' && prefixItems && !items)
      return tupleEncoding(prefixItems.map((item, i) => inner(item, `_${i + 1}`)));
    if (type === 'array' && !prefixItems && typeof items === 'object')
      return { kind: 'array', nullable: false, element: inner(items, 'element') };
    if (type === 'object' && properties) {
      const fields = Object.entries(properties).map(([name, property]) => {
        const encoding = inner(property, name);
        const isOptional = !required.includes(name) && !encoding.nullable;
        return { name, encoding: isOptional ? { ...encoding, nullable: true, optional: true } : encoding };
      });
      return { kind: 'struct', nullable: false, form: 'object', fields };
    }
    return (
      LEAVES.get(type as string) ??
      refuse(path, type ? `it is an ${String(type)} of no fixed shape` : 'it has no one type')
    );
  }
  return convert(root, '', 0);
}

function choicesOf(schema: JsonSchema): readonly JsonSchema[] | undefined {
  if (typeof schema.type === 'object') return schema.type.map((type) => ({ ...schema, type }));
  const constants = schema.type ? undefined : 'const' in schema ? [schema.const] : schema.enum;
  return constants?.map((value) => ({ type: value === null ? 'null' : typeof value })) ?? schema.anyOf ?? schema.oneOf;
}

function oneOf(choices: readonly Encoding[], path: string): Encoding {
  const [first = choices[0], ...others] = choices.filter((choice) => choice.kind !== 'leaf' || choice.type !== NULL);
  const isLikeFirst = (other: Encoding): boolean =>
    first.kind === 'leaf' && other.kind === 'leaf' && sameType(first.type, other.type);
  if (!first || !others.every(isLikeFirst)) refuse(path, 'it is a union of several types');
  return { ...first, nullable: choices.some(({ nullable }) => nullable) };
}
