// Arrays as sets. A value keeps the place where it first stands, and null is a value like any other.
import type { Batched } from '../../codegen/implementation.js';
import { bothFlags, invertFlags, validityOf } from '../../columns/flags.js';
import { keepElements, type Lists, listsWith, listVector } from '../../columns/lists.js';
import { normalizeFloats } from '../../columns/row-encoding.js';
import { flatten, type Vector } from '../../columns/vector.js';
import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import { call, type Expression } from '../../plan/expression.js';
import { type ArrayType, arrayType, BOOLEAN, type DataType, isFloating } from '../../types/data-type.js';
import { castTo } from '../coercion.js';
import { tightestType } from '../common-type.js';
import type { CallSite, Defined, ScalarFunction } from '../definition.js';
import { requireComparable } from '../general/comparison.js';
import { arrayTypeAt, takingNull, typesDiffer } from './arguments.js';
import {
  concatLists,
  flagFound,
  listsTogether,
  listsWithNull,
  matchSides,
  occurrencesIn,
  overLists,
  verdicts,
} from './list-work.js';

/** 0 stands for -0 as well, whichever came first. */
export function withoutNegativeZero(values: Vector, count: number, scratch: Arena): Vector {
  return isFloating(values.type) ? normalizeFloats(flatten(values, count, scratch), count, scratch) : values;
}

function setOf(type: DataType, lists: Lists, flags: Address, scratch: Arena): Vector {
  const kept = keepElements(lists, flags, scratch);
  return listVector(type, kept, withoutNegativeZero(kept.elements, kept.count, scratch));
}

function alike(args: readonly Expression[], site: CallSite): { arrays: Expression[]; types: ArrayType[] } {
  const [left, right] = args.map(({ type }) => type);
  const element =
    left.kind === 'array' && right.kind === 'array' && tightestType(left.elementType, right.elementType, site.settings);
  if (!element) throw typesDiffer('BINARY_ARRAY', left, right, site);
  requireComparable(element, 'order', site);
  const types = [left, right].map(({ containsNull }) => arrayType(element, containsNull));
  return { arrays: args.map((arg, i) => castTo(arg, types[i], site)), types };
}

/** Flags on the elements of two lists joined. The sides say something only of a value's first occurrence. */
interface Sides {
  readonly both: Lists;
  readonly parts: readonly Lists[];
  readonly isFirst: Address;
  readonly firstInLeft: Address;
  readonly inRight: Address;
}

function overSides(compute: (sides: Sides, scratch: Arena) => Vector): Batched {
  return {
    batch:
      ({ scratch }) =>
      (args, rows) => {
        const parts = listsTogether(args, rows, scratch);
        const both = concatLists(parts, scratch);
        const { isFirst, inLeft, inRight } = matchSides(both, parts[0], scratch);
        const firstInLeft = bothFlags(isFirst, flagFound(inLeft, both.count, scratch), both.count, scratch);
        return compute(
          { both, parts, isFirst, firstInLeft, inRight: flagFound(inRight, both.count, scratch) },
          scratch,
        );
      },
  };
}

function operation<const Name extends string>(
  name: Name,
  doc: string,
  hasNull: (left: boolean, right: boolean) => boolean,
  choose: (sides: Sides, scratch: Arena) => Address,
): Defined<Name, ['left', 'right']> {
  return {
    name,
    parameters: ['left', 'right'],
    doc,
    resolve(args, site) {
      const { arrays, types } = alike(args, site);
      return call(name, arrays, arrayType(types[0].elementType, hasNull(types[0].containsNull, types[1].containsNull)));
    },
    implement: ({ type }) => overSides((sides, scratch) => setOf(type, sides.both, choose(sides, scratch), scratch)),
  };
}

function shared({ both, firstInLeft, inRight }: Sides, scratch: Arena): Address {
  return bothFlags(firstInLeft, inRight, both.count, scratch);
}

function overlap(sides: Sides, scratch: Arena): Vector {
  const { both, parts } = sides;
  const { rows, count } = both;
  const present = validityOf(both.elements, count, scratch);
  const found = listsWith(both, bothFlags(shared(sides, scratch), present, count, scratch), scratch);
  const hasNull = listsWithNull(both, both.elements, scratch);
  const inDoubt = parts.reduce((flags, part) => bothFlags(flags, listsWith(part, 0, scratch), rows, scratch), hasNull);
  return verdicts(both, found, found, inDoubt, scratch);
}

export const sets = [
  {
    name: 'array_distinct',
    parameters: ['array'],
    doc: 'An array with each of its values once.',
    resolve: takingNull('array', (args, site) => {
      const type = arrayTypeAt(args, 0, site);
      requireComparable(type.elementType, 'order', site);
      return call('array_distinct', args, type);
    }),
    implement: ({ type }) =>
      overLists((lists, _, { scratch }) => setOf(type, lists, occurrencesIn(lists, scratch).isFirst, scratch)),
  },
  operation(
    'array_union',
    'The values that are in either array, each once.',
    (left, right) => left || right,
    ({ isFirst }) => isFirst,
  ),
  operation(
    'array_intersect',
    'The values that are in both arrays, each once.',
    (left, right) => left && right,
    shared,
  ),
  operation(
    'array_except',
    'The values of the first array that are not in the second, each once.',
    (left) => left,
    (sides, scratch) => shared({ ...sides, inRight: invertFlags(sides.inRight, sides.both.count, scratch) }, scratch),
  ),
  {
    name: 'arrays_overlap',
    parameters: ['left', 'right'],
    doc: 'Whether two arrays share a value. It is null if they do not, neither is empty, and one has a null.',
    resolve(args, site) {
      const { arrays, types } = alike(args, site);
      const nullable = arrays.some((array, i) => array.nullable || types[i].containsNull);
      return call('arrays_overlap', arrays, BOOLEAN, { nullable });
    },
    implement: () => overSides(overlap),
  },
] as const satisfies readonly ScalarFunction[];
