// `a.b`, `a[0]` and `a['key']`. They pick rows of a child column, so the values themselves never pass through JavaScript.
import type { Batched } from '../../codegen/implementation.js';
import { VectorBuilder } from '../../columns/builder.js';
import { bothFlags, validityOf } from '../../columns/flags.js';
import { widthOf } from '../../columns/storage.js';
import { valueReader } from '../../columns/values.js';
import {
  entryIndexes,
  flatten,
  flatVector,
  listElements,
  nullVector,
  selectRows,
  type Vector,
  withSelection,
} from '../../columns/vector.js';
import { sparkError } from '../../errors/spark-error.js';
import type { Arena } from '../../memory/arena.js';
import { call, type Call, type Expression, literal, type Literal } from '../../plan/expression.js';
import { arrayType, type DataType, INTEGER, type StructType } from '../../types/data-type.js';
import { quoteName, quoteType } from '../../types/type-names.js';
import { compareValues } from '../../types/value.js';
import { coerceArgument } from '../coercion.js';
import { type CallSite, modeOf, type ScalarFunction } from '../definition.js';

export function resolveExtraction(child: Expression, key: Expression, site: CallSite): Expression {
  const { type } = child;
  const { origin } = site;
  const name = key.kind === 'literal' && typeof key.value === 'string' ? key.value : undefined;
  if (type.kind === 'struct') {
    if (name === undefined) throw sparkError('INVALID_EXTRACT_FIELD_TYPE', { extraction: site.text }, origin);
    const index = fieldIndex(type, name, site);
    const { dataType, nullable } = type.fields[index];
    return call('struct_field', [child, literal(index, INTEGER)], dataType, { nullable: nullable || child.nullable });
  }
  if (type.kind === 'array' && type.elementType.kind === 'struct' && name !== undefined) {
    const index = fieldIndex(type.elementType, name, site);
    const { dataType, nullable } = type.elementType.fields[index];
    return call('struct_field', [child, literal(index, INTEGER)], arrayType(dataType, nullable || type.containsNull));
  }
  if (type.kind === 'array') {
    const index = coerceArgument([child, key], 1, INTEGER, site);
    return call('array_item', [child, index], type.elementType, { nullable: true, mode: modeOf(site), origin });
  }
  if (type.kind === 'map') {
    return call('map_value', [child, coerceArgument([child, key], 1, type.keyType, site)], type.valueType, {
      nullable: true,
    });
  }
  throw sparkError('INVALID_EXTRACT_BASE_FIELD_TYPE', { base: site.text, other: quoteType(type) }, origin);
}

function fieldIndex({ fields }: StructType, name: string, { settings, origin }: CallSite): number {
  const fold = (text: string): string => (settings.caseSensitive ? text : text.toLowerCase());
  const matches = fields.flatMap((field, index) => (fold(field.name) === fold(name) ? [index] : []));
  if (matches.length === 1) return matches[0];
  if (matches.length > 1)
    throw sparkError('AMBIGUOUS_REFERENCE_TO_FIELDS', { field: quoteName(name), count: matches.length }, origin);
  const known = fields.map((field) => quoteName(field.name)).join(', ');
  throw sparkError('FIELD_NOT_FOUND', { fieldName: quoteName(name), fields: known }, origin);
}

/** One field of each row of a struct column. It is null where the struct is. */
function fieldOf(structs: Vector, index: number, rows: number, scratch: Arena): Vector {
  const entries = entryIndexes(structs, rows, scratch);
  const field = entries ? selectRows(structs.children[index], entries, rows, scratch) : structs.children[index];
  if (!structs.validity) return field;
  const { type, values, validity, children } = flatten(field, rows, scratch);
  return flatVector(
    type,
    rows,
    values,
    bothFlags(validity, validityOf(structs, rows, scratch), rows, scratch),
    children,
  );
}

function implementField({ args, type }: Call): Batched {
  const index = (args[1] as Literal).value as number;
  return {
    passed: 1,
    batch:
      ({ scratch, heap }) =>
      ([parent], rows) => {
        if (parent.type.kind === 'struct') return fieldOf(parent, index, rows, scratch);
        const lists = flatten(parent, rows, scratch);
        const { elements, count } = listElements(lists, rows, scratch);
        const packed = scratch.allocate(rows * widthOf(type));
        heap.kernels.packLists(packed, lists.values, rows, 0);
        return flatVector(type, rows, packed, lists.validity, [fieldOf(elements, index, count, scratch)]);
      },
  };
}

/** Finds a row's element, given where its list starts and how long it is. -1 stands for null. */
type Locator = (row: number, start: number, length: number) => number;

/** For each row of the flat `lists`, the row of `elements` that the locator finds. */
function pickElements(
  lists: Vector,
  elements: Vector,
  type: DataType,
  rows: number,
  locate: Locator,
  scratch: Arena,
): Vector {
  const { u32, bytes } = scratch.heap;
  const [picked, positions] = [scratch.allocate(rows * 4), scratch.allocate(rows * 4)];
  let count = 0;
  for (let row = 0, list = lists.values >>> 2; row < rows; row++, list += 2) {
    const position = lists.validity && !bytes[lists.validity + row] ? -1 : locate(row, u32[list], u32[list + 1]);
    if (position >= 0) u32[(picked >>> 2) + count++] = position;
    u32[(positions >>> 2) + row] = position < 0 ? 0 : count;
  }
  const result = new VectorBuilder(type, scratch, count + 1);
  result.append(nullVector(type, 1, scratch), 1, scratch);
  result.append(selectRows(elements, picked, count, scratch), count, scratch);
  return withSelection(result.build(), positions);
}

function implementItem({ type, mode }: Call): Batched {
  return {
    batch:
      ({ scratch, heap }) =>
      ([arrays, indexes], rows) => {
        const indexAt = valueReader(indexes, heap);
        const locate: Locator = (row, start, length) => {
          const index = indexAt(row) as number | null;
          if (index !== null && index >= 0 && index < length) return start + index;
          if (index !== null && mode === 'ansi')
            throw sparkError('INVALID_ARRAY_INDEX', { indexValue: index, arraySize: length });
          return -1;
        };
        return pickElements(flatten(arrays, rows, scratch), arrays.children[0], type, rows, locate, scratch);
      },
  };
}

function implementValue({ type }: Call): Batched {
  return {
    batch:
      ({ scratch, heap }) =>
      ([maps, wanted], rows) => {
        const flat = flatten(maps, rows, scratch);
        const { elements, count } = listElements(flat, rows, scratch);
        const packed = scratch.allocate(rows * widthOf(maps.type));
        heap.kernels.packLists(packed, flat.values, rows, 0);
        const [keyAt, wantedAt] = [valueReader(fieldOf(elements, 0, count, scratch), heap), valueReader(wanted, heap)];
        const locate: Locator = (row, start, length) => {
          const key = wantedAt(row);
          for (let i = start; i < start + length; i++) if (compareValues(keyAt(i), key) === 0) return i;
          return -1;
        };
        const lists = flatVector(maps.type, rows, packed, flat.validity);
        return pickElements(lists, fieldOf(elements, 1, count, scratch), type, rows, locate, scratch);
      },
  };
}

const resolve: ScalarFunction['resolve'] = ([child, key], site) => resolveExtraction(child, key, site);

export const extractions = [
  { name: 'struct_field', parameters: ['struct', 'name'], resolve, implement: implementField },
  { name: 'array_item', parameters: ['array', 'index'], resolve, implement: implementItem },
  { name: 'map_value', parameters: ['map', 'key'], resolve, implement: implementValue },
] as const satisfies readonly ScalarFunction[];
