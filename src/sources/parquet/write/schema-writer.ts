// A Spark schema as Parquet's, spelt as Spark spells it.
import { STORED_VARIANT } from '../../../columns/variant-parts.js';
import { unsupported } from '../../../errors/spark-error.js';
import { childTypes, type DataType, type StructField, type StructType } from '../../../types/data-type.js';
import { MAX_SCHEMA_DEPTH, PHYSICAL_TYPES } from '../format.js';
import { annotate, type LeafType, leafTypeOf } from './leaf-types.js';
import { ThriftByte, type ThriftStruct } from './thrift-writer.js';
import type { WriteOptions } from './write-options.js';

export interface WrittenLeaf {
  readonly path: readonly string[];
  readonly type: LeafType;
  /** The highest levels that it can have. */
  readonly repetition: number;
  readonly defined: number;
}

export interface WrittenSchema {
  /** The tree in pre-order, as the footer has it. */
  readonly elements: readonly ThriftStruct[];
  readonly leaves: readonly WrittenLeaf[];
}

type Place = Omit<WrittenLeaf, 'type'>;

const [REQUIRED, OPTIONAL, REPEATED] = [0, 1, 2];
const LIST = annotate(3, { 3: {} });
const MAP = annotate(1, { 2: {} });
const VARIANT = annotate(undefined, { 16: { 1: new ThriftByte(1) } });
const LEGACY_MAP_ENTRY = annotate(2, undefined);

export function writtenSchemaOf(schema: StructType, options: WriteOptions): WrittenSchema {
  const elements: ThriftStruct[] = [{ 4: 'spark_schema', 5: schema.fields.length }];
  const leaves: WrittenLeaf[] = [];

  function addElement(parent: Place, name: string, repetition: number, details: ThriftStruct): Place {
    if (parent.path.length + 1 >= MAX_SCHEMA_DEPTH)
      throw unsupported(`a Parquet schema ${MAX_SCHEMA_DEPTH} levels deep`);
    elements.push({ 3: repetition, 4: name, ...details });
    return {
      path: [...parent.path, name],
      repetition: parent.repetition + Number(repetition === REPEATED),
      defined: parent.defined + Number(repetition !== REQUIRED),
    };
  }

  function addFields(parent: Place, fields: readonly StructField[]): void {
    for (const { name, dataType, nullable } of fields) addType(parent, name, nullable ? OPTIONAL : REQUIRED, dataType);
  }

  function addType(parent: Place, name: string, repetition: number, type: DataType): void {
    const addGroup = (details: ThriftStruct): Place => addElement(parent, name, repetition, details);
    if (type.kind === 'struct') {
      addFields(addGroup({ 5: type.fields.length }), type.fields);
    } else if (type.kind === 'variant') {
      addFields(addGroup({ 5: STORED_VARIANT.fields.length, ...VARIANT }), STORED_VARIANT.fields);
    } else if (type.kind === 'map') {
      const details = { 5: 2, ...(options.isLegacyFormat ? LEGACY_MAP_ENTRY : {}) };
      const entry = addElement(addGroup({ 5: 1, ...MAP }), 'key_value', REPEATED, details);
      addFields(entry, (childTypes(type)[0] as StructType).fields);
    } else if (type.kind === 'array') {
      const list = addGroup({ 5: 1, ...LIST });
      if (options.isLegacyFormat && !type.containsNull) return addType(list, 'array', REPEATED, type.elementType);
      const [group, element] = options.isLegacyFormat ? ['bag', 'array'] : ['list', 'element'];
      const repeated = addElement(list, group, REPEATED, { 5: 1 });
      addType(repeated, element, type.containsNull ? OPTIONAL : REQUIRED, type.elementType);
    } else {
      const leaf = leafTypeOf(type, options);
      leaves.push({ ...addGroup({ 1: PHYSICAL_TYPES.indexOf(leaf.physical), ...leaf.annotation }), type: leaf });
    }
  }

  addFields({ path: [], repetition: 0, defined: 0 }, schema.fields);
  return { elements, leaves };
}
