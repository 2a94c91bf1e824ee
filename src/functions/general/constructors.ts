import type { Batched } from '../../codegen/implementation.js';
import { VectorBuilder } from '../../columns/builder.js';
import { widthOf } from '../../columns/storage.js';
import { flatVector, withSelection } from '../../columns/vector.js';
import { sparkError } from '../../errors/spark-error.js';
import { call, type Call, type Expression } from '../../plan/expression.js';
import {
  type ArrayType,
  arrayType,
  containsType,
  mapType,
  type MapType,
  NULL,
  structField,
  structType,
} from '../../types/data-type.js';
import { formatValue } from '../../types/format-value.js';
import { quoteName, quoteType } from '../../types/type-names.js';
import { type Value, valueKey } from '../../types/value.js';
import { unify } from '../coercion.js';
import type { CallSite, ScalarFunction } from '../definition.js';
import { perRow } from '../per-row.js';

function struct(names: readonly string[], values: readonly Expression[]): Call {
  const fields = values.map(({ type, nullable }, i) => structField(names[i], type, nullable));
  return call('struct', values, structType(fields), { nullable: false });
}

function splitPairs(name: string, args: readonly Expression[], site: CallSite): [Expression[], Expression[]] {
  if (args.length % 2 === 0) return [args.filter((_, i) => i % 2 === 0), args.filter((_, i) => i % 2 === 1)];
  const counts = { expectedNum: 'an even number of', actualNum: args.length };
  throw sparkError('WRONG_NUM_ARGS.WITHOUT_SUGGESTION', { functionName: quoteName(name), ...counts }, site.origin);
}

/** The arguments are copied one after another, and each list picks its row from each of them. */
function implementArray({ type }: Call): Batched {
  return {
    batch:
      ({ scratch, heap: { u32 } }) =>
      (args, rows) => {
        const elements = new VectorBuilder((type as ArrayType).elementType, scratch, rows * args.length);
        for (const arg of args) elements.append(arg, rows, scratch);
        const [lists, order] = [scratch.allocate(rows * widthOf(type)), scratch.allocate(rows * args.length * 4)];
        for (let row = 0, next = 0; row < rows; row++) {
          u32[(lists >>> 2) + 2 * row] = next;
          u32[(lists >>> 2) + 2 * row + 1] = args.length;
          for (let i = 0; i < args.length; i++) u32[(order >>> 2) + next++] = i * rows + row;
        }
        return flatVector(type, rows, lists, 0, [withSelection(elements.build(), order)]);
      },
  };
}

function resolveMap(args: readonly Expression[], site: CallSite): Call {
  const [keys, values] = splitPairs('map', args, site).map((side) => (side.length > 0 ? unify(side, site) : side));
  const type = mapType(
    keys[0]?.type ?? NULL,
    values[0]?.type ?? NULL,
    values.some((value) => value.nullable),
  );
  if (containsType(type.keyType, ({ kind }) => kind === 'map')) {
    throw sparkError(
      'DATATYPE_MISMATCH.INVALID_MAP_KEY_TYPE',
      { sqlExpr: site.text, keyType: quoteType(type.keyType) },
      site.origin,
    );
  }
  const pairs = keys.flatMap((key, i) => [key, values[i]]);
  return call('map', pairs, type, { nullable: false, origin: site.origin });
}

function mapEntries({ keyType }: MapType, args: readonly Value[]): Value {
  const entries = new Map<string, Value>();
  for (let i = 0; i < args.length; i += 2) {
    const key = args[i] === 0 ? 0 : args[i];
    if (key === null) throw sparkError('NULL_MAP_KEY', {});
    if (entries.has(valueKey(key)))
      throw sparkError('DUPLICATED_MAP_KEY', { key: formatValue(key, keyType, 'cast', () => 'UTC') });
    entries.set(valueKey(key), [key, args[i + 1]]);
  }
  return [...entries.values()];
}

export const constructors = [
  {
    name: 'struct',
    parameters: ['...fields'],
    doc: 'A struct of the values. A field has the name of its column, or else `col1`, `col2` and so on.',
    resolve: (args) =>
      struct(
        args.map((arg, i) => (arg.kind === 'attribute' || arg.kind === 'alias' ? arg.name : `col${i + 1}`)),
        args.map((arg) => (arg.kind === 'alias' ? arg.child : arg)),
      ),
    implement: ({ type }) => ({ batch: () => (fields, rows) => flatVector(type, rows, 0, 0, fields) }),
  },
  {
    name: 'named_struct',
    parameters: ['...namesAndValues'],
    doc: 'A struct from field names and values in turn.',
    resolve(args, site) {
      const [names, values] = splitPairs('named_struct', args, site);
      const texts = names.map((name) => {
        if (name.kind === 'literal' && typeof name.value === 'string') return name.value;
        throw sparkError(
          'DATATYPE_MISMATCH.CREATE_NAMED_STRUCT_WITHOUT_FOLDABLE_STRING',
          { sqlExpr: site.text },
          site.origin,
        );
      });
      return struct(texts, values);
    },
  },
  {
    name: 'array',
    parameters: ['...elements'],
    doc: 'An array of the values.',
    resolve(args, site) {
      const elements = args.length > 0 ? unify(args, site) : args;
      const type = arrayType(
        elements[0]?.type ?? NULL,
        elements.some((element) => element.nullable),
      );
      return call('array', elements, type, { nullable: false });
    },
    implement: implementArray,
  },
  {
    name: 'map',
    parameters: ['...keysAndValues'],
    doc: 'A map from keys and values in turn.',
    resolve: resolveMap,
    implement: (map) => perRow(map, (...args) => mapEntries(map.type as MapType, args), true),
  },
] as const satisfies readonly ScalarFunction[];
