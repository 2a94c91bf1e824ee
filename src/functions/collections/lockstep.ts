// Where each use of a lambda depends on the one before, all the lists of a batch take their steps together.
import type { Batched, CompiledLambda } from '../../codegen/implementation.js';
import { copyVector, VectorBuilder } from '../../columns/builder.js';
import { type Lists, listsOf, nullUnless, pickRows } from '../../columns/lists.js';
import { valueReader } from '../../columns/values.js';
import { flatten, flatVector, selectRows, skipRows, type Vector, withSelection } from '../../columns/vector.js';
import { sparkError } from '../../errors/spark-error.js';
import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import type { Workspace } from '../../memory/workspace.js';
import { BOOLEAN } from '../../types/data-type.js';
import { MERGE_BYTES } from './merge-layout.js';

function store(numbers: readonly number[], scratch: Arena): Address {
  const address = scratch.allocate(numbers.length * 4);
  const { i32 } = scratch.heap;
  for (let i = 0; i < numbers.length; i++) i32[(address >>> 2) + i] = numbers[i];
  return address;
}

function pick(vector: Vector, indexes: readonly number[], scratch: Arena): Vector {
  return selectRows(vector, store(indexes, scratch), indexes.length, scratch);
}

function spansOf({ rows, ranges }: Lists, { heap: { u32 } }: Arena): { row: number; start: number; length: number }[] {
  const first = ranges >>> 2;
  return Array.from({ length: rows }, (_, row) => ({
    row,
    start: u32[first + 2 * row],
    length: u32[first + 2 * row + 1],
  }));
}

/** Tests the elements of each list only up to the first that gives `decisive`. The others count as null. */
export function findInSteps(lists: Lists, test: CompiledLambda, decisive: boolean, workspace: Workspace): Vector {
  const { scratch, heap } = workspace;
  const [values, validity] = [scratch.allocateFilled(lists.count, 0), scratch.allocateFilled(lists.count, 0)];
  const mark = scratch.mark();
  let open = spansOf(lists, scratch).filter(({ length }) => length > 0);
  for (let step = 0; open.length > 0; step++) {
    workspace.checkCancelled();
    const elements = pick(
      lists.elements,
      open.map(({ start }) => start + step),
      scratch,
    );
    const read = valueReader(
      test.apply(
        [elements],
        open.length,
        store(
          open.map(({ row }) => row),
          scratch,
        ),
      ),
      heap,
    );
    open = open.filter(({ start, length }, i) => {
      heap.bytes[values + start + step] = Number(read(i));
      heap.bytes[validity + start + step] = Number(read(i) !== null);
      return read(i) !== decisive && step + 1 < length;
    });
    scratch.rewind(mark);
  }
  return flatVector(BOOLEAN, lists.count, values, validity);
}

/** The longest lists go first, so those that are still open at any step are the leading rows. */
function foldInSteps(initial: Vector, lists: Lists, merge: CompiledLambda, workspace: Workspace): Vector {
  const { scratch } = workspace;
  const spans = spansOf(lists, scratch).sort((left, right) => right.length - left.length);
  const owners = store(
    spans.map(({ row }) => row),
    scratch,
  );
  const places = scratch.allocate(lists.rows * 4);
  const [kept, ...turns] = [0, 1, 2].map(() => scratch.sibling());
  const empty = kept.mark();
  try {
    const results = new VectorBuilder(initial.type, kept, lists.rows);
    let states = selectRows(initial, owners, lists.rows, scratch);
    const mark = scratch.mark();
    for (let step = 0; spans.length > 0; step++) {
      workspace.checkCancelled();
      const open = spans.findLastIndex(({ length }) => length > step) + 1;
      const ended = spans.length - open;
      scratch.heap.kernels.scatterSequence(places, owners + open * 4, lists.rows - spans.length, ended);
      if (ended > 0) results.append(skipRows(states, open), ended, scratch);
      spans.length = open;
      if (open === 0) break;
      const elements = pick(
        lists.elements,
        spans.map(({ start }) => start + step),
        scratch,
      );
      turns[step % 2].rewind(empty);
      states = copyVector(merge.apply([states, elements], open, owners), open, turns[step % 2], scratch);
      scratch.rewind(mark);
    }
    return withSelection(copyVector(results.build(), lists.rows, scratch, scratch), places);
  } finally {
    for (const arena of [kept, ...turns]) arena.free();
  }
}

export function implementFold(): Batched {
  return {
    batch(workspace, [merge, finish] = []) {
      const { scratch, heap } = workspace;
      const fold = merge.compileFold();
      return ([arrays, initial], rows) => {
        const lists = listsOf(arrays, rows, scratch);
        const states = fold ? fold(initial, lists) : foldInSteps(initial, lists, merge, workspace);
        if (!finish) return nullUnless(states, lists.validity, rows, scratch);
        const [present, places] = [scratch.allocate(rows * 4), scratch.allocateFilled(rows * 4, 0xff)];
        const count = heap.kernels.selectWhere(present, lists.validity || scratch.allocateFilled(rows, 1), 1, rows);
        heap.kernels.scatterSequence(places, present, 0, count);
        return pickRows(
          finish.apply([selectRows(states, present, count, scratch)], count, present),
          places,
          rows,
          scratch,
        );
      };
    },
  };
}

/** The selection that sorts each list, by a stable merge sort. */
export function sortByComparator(
  { rows, ranges, elements, count }: Lists,
  comparator: CompiledLambda,
  { scratch, heap, checkCancelled }: Workspace,
): Address {
  const { kernels } = heap;
  const [order, before, lefts, rights, owners] = Array.from({ length: 5 }, () => scratch.allocate(count * 4));
  const merges = scratch.allocate(Math.ceil(count / 2) * MERGE_BYTES);
  kernels.fillSequence(order, 0, count);
  const mark = scratch.mark();
  for (let run = 1; run < kernels.longestList(ranges, rows); run *= 2) {
    kernels.copyBytes(before, order, count * 4);
    for (let open = kernels.beginMerges(merges, ranges, run, rows); open > 0; scratch.rewind(mark)) {
      checkCancelled();
      kernels.listMergeHeads(lefts, rights, owners, merges, before, open);
      const heads = [rights, lefts].map((indexes) => selectRows(elements, indexes, open, scratch));
      const { values, validity } = flatten(comparator.apply(heads, open, owners), open, scratch);
      if (validity && heap.slice(validity, open).includes(0)) throw sparkError('COMPARATOR_RETURNS_NULL', {});
      open = kernels.advanceMerges(order, before, merges, values, open);
    }
  }
  return order;
}
