// A footer lists the nodes of the tree of types, each before its children. A node's place in the list is its id.
import * as T from '../../types/data-type.js';
import { catalogString } from '../../types/type-names.js';
import { type Kind, KINDS, MAX_SCHEMA_DEPTH, SPARK_TYPE_ATTRIBUTE } from './format.js';
import { encodeMessage, type Message, packNumbers } from './protobuf.js';
import type { Stored } from './split.js';

export interface FileField extends Stored {
  readonly name: string;
  readonly children: readonly FileField[];
}

const PLAIN_TYPES: Partial<Record<Kind, T.DataType>> = {
  boolean: T.BOOLEAN,
  tinyint: T.BYTE,
  smallint: T.SHORT,
  int: T.INTEGER,
  bigint: T.LONG,
  float: T.FLOAT,
  double: T.DOUBLE,
  string: T.STRING,
  varchar: T.STRING,
  char: T.STRING,
  binary: T.BINARY,
  date: T.DATE,
  timestamp: T.TIMESTAMP,
  'timestamp with local time zone': T.TIMESTAMP,
};

/** Hive 0.11 had neither precision nor scale. */
const OLD_DECIMAL = T.decimalType(38, 10);
const CHILD_COUNTS: Partial<Record<Kind, number>> = { array: 1, map: 2 };

function spans<Unit>(units: readonly Unit[], typeOf: (start: Unit, end: Unit) => T.DataType): T.DataType[] {
  return units.flatMap((start, i) => units.slice(i).map((end) => typeOf(start, end)));
}

/** The types that Spark stores as integers. */
const INTEGER_TYPES: Partial<Record<Kind, readonly T.DataType[]>> = {
  int: spans(['year', 'month'] as const, T.yearMonthInterval),
  bigint: [
    T.TIMESTAMP_NTZ,
    ...Array.from({ length: T.MAX_TIME_PRECISION + 1 }, (_, digits) => T.timeType(digits)),
    ...spans(['day', 'hour', 'minute', 'second'] as const, T.dayTimeInterval),
  ],
};

export function readFileSchema(nodes: readonly Message[]): FileField {
  let next = 0;
  function read(id: number, name: string, depth: number): FileField {
    if (id !== next++ || id >= nodes.length) throw new Error('its types do not form a tree');
    if (depth > MAX_SCHEMA_DEPTH) throw new Error(`its types are nested more than ${MAX_SCHEMA_DEPTH} deep`);
    const node = nodes[id];
    const kind = KINDS.at(node.number(1) ?? 0);
    if (!kind) throw new Error(`it has a type that is not supported (number ${node.number(1)})`);
    const [ids, names] = [node.numbers(2), node.allBytes(3).map(String)];
    const expected = kind === 'struct' ? names.length : kind === 'uniontype' ? ids.length : (CHILD_COUNTS[kind] ?? 0);
    if (ids.length !== expected) throw new Error(`one of its ${kind} types has ${ids.length} parts`);
    const children = ids.map((child, i) => read(child, names[i] ?? name, depth + 1));
    return { id, kind, type: plainTypeOf(kind, node), name, children };
  }
  // The name serves where a file holds plain values, not rows.
  return read(0, 'value', 0);
}

function plainTypeOf(kind: Kind, node: Message): T.DataType | undefined {
  if (kind === 'decimal') {
    const [precision, scale] = [node.number(5), node.number(6) ?? 0];
    if (!precision) return OLD_DECIMAL;
    if (precision <= T.MAX_DECIMAL_PRECISION && scale <= precision) return T.decimalType(precision, scale);
    throw new Error(`it has the type decimal(${precision},${scale})`);
  }
  const named = node.messages(7).find((pair) => pair.text(1) === SPARK_TYPE_ATTRIBUTE);
  return INTEGER_TYPES[kind]?.find((type) => catalogString(type) === named?.text(2)) ?? PLAIN_TYPES[kind];
}

/** Unlike a vector, a file has no struct between a map and its key and value. */
export function storedChildren(type: T.DataType): T.DataType[] {
  return type.kind === 'map' ? [type.keyType, type.valueType] : T.childTypes(type);
}

/** The type and all in it, in the order of their ids. */
export function storedTypes(type: T.DataType): T.DataType[] {
  return [type, ...storedChildren(type).flatMap(storedTypes)];
}

export function encodeFileSchema(schema: T.StructType): Buffer[] {
  return storedTypes(schema).map((type, id) => {
    let next = id + 1;
    const ids = storedChildren(type).map((child) => {
      const first = next;
      next += storedTypes(child).length;
      return first;
    });
    const name = type.kind === 'decimal' || T.isNested(type) ? type.kind : catalogString(type);
    const standIn = KINDS.find((kind) => INTEGER_TYPES[kind]?.some((stored) => stored.kind === type.kind));
    return encodeMessage({
      1: KINDS.indexOf(standIn ?? (name as Kind)),
      2: packNumbers(ids),
      3: type.kind === 'struct' ? type.fields.map((field) => field.name) : undefined,
      ...(type.kind === 'decimal' && { 5: type.precision, 6: type.scale }),
      7: standIn && encodeMessage({ 1: SPARK_TYPE_ATTRIBUTE, 2: name }),
    });
  });
}
