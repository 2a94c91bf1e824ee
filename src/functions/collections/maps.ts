import { invertFlags } from '../../columns/flags.js';
import { type Lists, listsOf, RANGE_BYTES } from '../../columns/lists.js';
import type { Vector } from '../../columns/vector.js';
import { sparkError } from '../../errors/spark-error.js';
import type { Arena } from '../../memory/arena.js';
import { call, type Call, type Expression, literal } from '../../plan/expression.js';
import { arrayType, childTypes, INTEGER, mapType, type MapType, STRING } from '../../types/data-type.js';
import { quoteType } from '../../types/type-names.js';
import { unify, wrongArgument } from '../coercion.js';
import type { CallSite, ScalarFunction } from '../definition.js';
import { arrayTypeAt, mapTypeAt, takingNull } from './arguments.js';
import { concatLists, keysAndValues, listsTogether, listsWithNull } from './list-work.js';
import { buildMaps, mapCall } from './map-building.js';

/** The keys, which are field 0, or the values. */
export function partOfMap(args: readonly Expression[], field: 0 | 1, site: CallSite): Expression {
  const { keyType, valueType } = mapTypeAt(args, 0, site);
  return call('struct_field', [args[0], literal(field, INTEGER)], arrayType(field === 0 ? keyType : valueType));
}

function fromEntries(made: Call, entries: Lists, scratch: Arena): Vector {
  const [keys, values] = keysAndValues(entries, scratch);
  return buildMaps(made, { ...entries, elements: keys }, values, scratch);
}

export function resolveFromEntries(args: readonly Expression[], site: CallSite): Expression {
  const { elementType, containsNull } = arrayTypeAt(args, 0, site);
  if (elementType.kind !== 'struct' || elementType.fields.length !== 2)
    throw wrongArgument(args, 0, 'an array of structs with two fields', site);
  const [key, value] = elementType.fields;
  const made = mapCall('map_from_entries', args, mapType(key.dataType, value.dataType, value.nullable), site);
  return { ...made, nullable: made.nullable || containsNull };
}

export const maps = [
  {
    name: 'map_keys',
    parameters: ['map'],
    doc: "An array of a map's keys.",
    resolve: takingNull('map', (args, site) => partOfMap(args, 0, site)),
  },
  {
    name: 'map_values',
    parameters: ['map'],
    doc: "An array of a map's values.",
    resolve: takingNull('map', (args, site) => partOfMap(args, 1, site)),
  },
  {
    name: 'map_entries',
    parameters: ['map'],
    doc: 'A map as an array of structs with a `key` and a `value`.',
    resolve: takingNull('map', (args, site) =>
      call('map_entries', args, arrayType(childTypes(mapTypeAt(args, 0, site))[0], false)),
    ),
    implement: ({ type }) => ({
      batch:
        () =>
        ([map]) => ({ ...map, type }),
    }),
  },
  {
    name: 'map_from_entries',
    parameters: ['entries'],
    doc: 'A map from an array of structs, each a key and a value. It is null if one of them is.',
    resolve: resolveFromEntries,
    implement: (made) => ({
      batch:
        ({ scratch }) =>
        ([arrays], rows) => {
          const entries = listsOf(arrays, rows, scratch);
          if (!entries.elements.validity) return fromEntries(made, entries, scratch);
          const hasNull = listsWithNull(entries, entries.elements, scratch);
          return fromEntries(made, listsOf(arrays, rows, scratch, invertFlags(hasNull, rows, scratch)), scratch);
        },
    }),
  },
  {
    name: 'map_from_arrays',
    parameters: ['keys', 'values'],
    doc: 'A map from an array of keys and one of as many values.',
    resolve: takingNull(
      'array',
      (args, site) => {
        const [keys, values] = args.map((_, i) => arrayTypeAt(args, i, site));
        return mapCall(
          'map_from_arrays',
          args,
          mapType(keys.elementType, values.elementType, values.containsNull),
          site,
        );
      },
      2,
    ),
    implement: (made) => ({
      batch:
        ({ scratch, heap }) =>
        (args, rows) => {
          const [keys, values] = listsTogether(args, rows, scratch);
          if (heap.kernels.bytesEqual(keys.ranges, values.ranges, rows * RANGE_BYTES))
            return buildMaps(made, keys, values.elements, scratch);
          throw sparkError('MAP_KEY_VALUE_DIFF_SIZES', {});
        },
    }),
  },
  {
    name: 'map_concat',
    parameters: ['...maps'],
    doc: 'The entries of several maps as one map.',
    resolve(args, site) {
      if (args.length === 0) return literal([], mapType(STRING, STRING, false));
      if (args.some(({ type }) => type.kind !== 'map')) {
        const dataType = args.map(({ type }) => quoteType(type)).join(', ');
        throw sparkError('DATATYPE_MISMATCH.MAP_CONCAT_DIFF_TYPES', { sqlExpr: site.text, dataType }, site.origin);
      }
      const parts = unify(args, site);
      return mapCall('map_concat', parts, parts[0].type as MapType, site);
    },
    implement: (made) => ({
      batch:
        ({ scratch }) =>
        (args, rows) =>
          fromEntries(made, concatLists(listsTogether(args, rows, scratch), scratch), scratch),
    }),
  },
] as const satisfies readonly ScalarFunction[];
