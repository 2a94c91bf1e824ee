// One element of an array, or one value of a map.
import type { Batched } from '../../codegen/implementation.js';
import { pickRows, RANGE_BYTES } from '../../columns/lists.js';
import { flatten } from '../../columns/vector.js';
import { sparkError } from '../../errors/spark-error.js';
import type { Call } from '../../plan/expression.js';
import { allPresent, findEqual, keysAndValues, overLists } from './list-work.js';

export function implementItem({ name, mode }: Call): Batched {
  const fromOne = name === 'element_at';
  return {
    batch:
      ({ scratch, heap: { kernels, i32 } }) =>
      (args, rows) => {
        const [lists, positions] = args.map((arg) => flatten(arg, rows, scratch).values);
        const [indexes, present] = [scratch.allocate(rows * 4), allPresent(args, rows, scratch)];
        const row = kernels.locateElements(indexes, lists, positions, present, fromOne, mode === 'ansi', rows);
        if (row < 0) return pickRows(args[0].children[0], indexes, rows, scratch);
        const [indexValue, arraySize] = [i32[(positions >>> 2) + row], i32[((lists + row * RANGE_BYTES) >>> 2) + 1]];
        if (!fromOne) throw sparkError('INVALID_ARRAY_INDEX', { indexValue, arraySize });
        if (indexValue === 0) throw sparkError('INVALID_INDEX_OF_ZERO', {});
        throw sparkError('INVALID_ARRAY_INDEX_IN_ELEMENT_AT', { indexValue, arraySize });
      },
  };
}

export function implementValue(): Batched {
  return overLists((maps, [wanted], { scratch }) => {
    const [keys, values] = keysAndValues(maps, scratch);
    return pickRows(values, findEqual({ ...maps, elements: keys }, wanted, scratch), maps.rows, scratch);
  });
}
