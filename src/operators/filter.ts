// A condition runs test by test, each on the rows that are left, so a later column is read only where it is needed.
import type { Evaluate, Evaluator } from '../codegen/evaluator.js';
import { isCheap } from '../codegen/implementation.js';
import { selectionLoop } from '../codegen/loops.js';
import { type Batch, keepRows, splitBatch } from '../columns/batch.js';
import { entriesOf, entryIndexes, sameDictionary, type Vector } from '../columns/vector.js';
import { SparkError } from '../errors/spark-error.js';
import type { Address } from '../memory/heap.js';
import type { Expression } from '../plan/expression.js';
import { forEachNode, isDeterministic, rewriteUp } from '../plan/expression-tree.js';
import { and, conjuncts } from '../plan/predicates.js';
import { callsUserCode } from '../plan/user-code.js';

/** Lists the rows that pass in `selection`, and gives their number. */
type Test = (batch: Batch, selection: Address) => number;

/** A dictionary's entries are tested once its rows have numbered this share of them. */
const DICTIONARY_PAYOFF = 0.5;

/** Gives the rows for which a bound condition is true, of batches of `width` columns. */
export function rowFilter(condition: Expression, width: number, evaluator: Evaluator): Evaluate<Batch> {
  const { scratch } = evaluator.workspace;
  const tests = groupByColumns(conjuncts(condition), evaluator).map((part) => {
    const columns = columnsOf(part);
    return columns.length === 1 && isDeterministic(part) && !callsUserCode(part)
      ? columnTest(part, columns[0], evaluator)
      : rowTest(part, width, evaluator);
  });
  return (batch) => {
    for (let i = 0; i < tests.length && batch.rows > 0; i++) {
      const selection = scratch.allocate(batch.rows * 4);
      batch = keepRows(batch, selection, tests[i](batch, selection), scratch);
    }
    return batch;
  };
}

export function columnsOf(expression: Expression): number[] {
  const columns = new Set<number>();
  forEachNode(expression, (node) => node.kind === 'column' && columns.add(node.index));
  return [...columns].sort();
}

/** Cheap parts go first, joined by the columns that they read. The rest keep their order: one may guard the next. */
function groupByColumns(parts: readonly Expression[], { implementations }: Evaluator): Expression[] {
  const cheap = new Map<string, Expression[]>();
  const costly: Expression[] = [];
  for (const part of parts) {
    const key = columnsOf(part).join();
    if (!isCheap(part, implementations)) costly.push(part);
    else if (!cheap.get(key)?.push(part)) cheap.set(key, [part]);
  }
  return [...[...cheap.values()].map((group) => and(...group)), ...costly];
}

function rowTest(condition: Expression, width: number, evaluator: Evaluator): Test {
  const { inlined, extend } = evaluator.inline([condition], width);
  const program = evaluator.program(selectionLoop(inlined[0]));
  return (input, selection) => {
    const batch = extend(input);
    program.prepare(batch);
    return program.run(batch, [selection]);
  };
}

/** A test of one column, which for a dictionary is made once for each entry. */
function columnTest(condition: Expression, index: number, evaluator: Evaluator): Test {
  const { heap, arena, scratch, batchRows } = evaluator.workspace;
  const alone = rewriteUp(condition, (node) => (node.kind === 'column' ? { ...node, index: 0 } : node));
  const test = rowTest(alone, 1, evaluator);
  let known: Vector | undefined;
  let rowsUntilTested = 0;
  let flags: Address = 0;
  let capacity = 0;

  function testEntries(entries: Vector): void {
    if (entries.size > capacity) flags = arena.reallocate(flags, 0, (capacity = 2 * entries.size));
    heap.kernels.fillBytes(flags, 0, entries.size);
    const mark = scratch.mark();
    let start = 0;
    for (const batch of splitBatch({ rows: entries.size, columns: [entries] }, batchRows)) {
      const passed = scratch.allocate(batch.rows * 4);
      heap.kernels.raiseFlags(flags + start, passed, test(batch, passed));
      start += batch.rows;
      scratch.rewind(mark);
    }
  }

  function hasFlagsFor(column: Vector, rows: number): boolean {
    if (!sameDictionary(column, known)) [known, rowsUntilTested] = [column, column.size * DICTIONARY_PAYOFF];
    if (rowsUntilTested <= 0) return true;
    if ((rowsUntilTested -= rows) > 0) return false;
    try {
      testEntries(entriesOf(column));
    } catch (error) {
      if (!(error instanceof SparkError)) throw error;
      // The entry that failed may be in no row that gets here.
      rowsUntilTested = Infinity;
    }
    return rowsUntilTested <= 0;
  }

  return ({ rows, columns }, selection) => {
    const column = columns[index];
    if (!column.dictionary || !hasFlagsFor(column, rows)) return test({ rows, columns: [column] }, selection);
    return heap.kernels.selectFlaggedCodes(selection, flags, entryIndexes(column, rows, scratch), rows);
  };
}
