import fc from 'fast-check';
import { expect, test } from 'vitest';
import { selectBatch, sliceBatch } from '../../src/columns/batch.js';
import { draftBlock, readBlock } from '../../src/columns/block.js';
import { BatchBuilder } from '../../src/columns/builder.js';
import { batchOf, readRows } from '../../src/columns/values.js';
import { dictionaryVector, flatten } from '../../src/columns/vector.js';
import { arbitraryTable } from '../support/arbitraries.js';
import { withWorkspace } from '../support/workspace.js';

const picks = fc.array(fc.nat(), { maxLength: 50, size: 'max' });
const steps = fc.array(fc.tuple(fc.constantFrom('select', 'slice', 'dictionary', 'flatten'), picks), { maxLength: 4 });

/** Checks `property` on batches in every encoding, each beside the rows that it stands for. */
function forAllBatches(property) {
  fc.assert(
    fc.property(arbitraryTable(), steps, ({ types, rows }, chosen) =>
      withWorkspace((workspace) => {
        const { scratch } = workspace;
        let batch = batchOf(types, rows, scratch);
        for (const [step, numbers] of chosen) {
          if (rows.length === 0) break;
          const indexes = numbers.map((n) => n % rows.length);
          const address = scratch.store(new Uint8Array(Uint32Array.from(indexes).buffer));
          const flat = batch.columns.map((column) => flatten(column, batch.rows, scratch));
          if (step === 'flatten') batch = { rows: batch.rows, columns: flat };
          else if (step === 'slice') [batch, rows] = [sliceBatch(batch, 1, batch.rows - 1), rows.slice(1)];
          else {
            const columns = flat.map((column) => dictionaryVector(column, address));
            batch =
              step === 'select'
                ? selectBatch(batch, address, indexes.length, scratch)
                : { rows: indexes.length, columns };
            rows = indexes.map((i) => rows[i]);
          }
        }
        property({ batch, types, rows, ...workspace });
      }),
    ),
    { numRuns: 300 },
  );
}

test('selections, slices and dictionaries read as the rows that they stand for', () => {
  forAllBatches(({ batch, rows, heap }) => expect(readRows(batch, heap)).toEqual(rows));
});

test('a builder concatenates batches', () => {
  forAllBatches(({ batch, types, rows, heap, arena, scratch }) => {
    const builder = new BatchBuilder(types, arena);
    for (let i = 0; i < 3; i++) builder.append(batch, scratch);
    expect(readRows(builder.build(), heap)).toEqual([...rows, ...rows, ...rows]);
  });
});

test('a block can be moved with one copy', () => {
  forAllBatches(({ batch, types, rows, heap, arena, scratch }) => {
    const draft = draftBlock(batch, scratch);
    const first = arena.allocate(draft.bytes);
    draft.writeTo(first);
    const moved = arena.store(heap.slice(first, draft.bytes));
    heap.slice(first, draft.bytes).fill(0xff);
    expect(readRows(readBlock(moved, batch.rows, types, scratch), heap)).toEqual(rows);
  });
});
