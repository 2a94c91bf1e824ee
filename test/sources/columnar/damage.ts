import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect } from 'vitest';
import { readRows } from '../../../src/columns/values.js';
import { folderOf } from '../../support/folders.js';
import { mapBatches, openFiles, planScan } from './scan.js';

/** Reading a small file takes far less, whatever its headers claim. */
const MAX_BYTES = 64 * 2 ** 20;
const BALLAST_BYTES = 2 ** 31;

const edits = fc.array(
  fc.record({
    place: fc.noBias(fc.nat()),
    bytes: fc.oneof(
      fc.noBias(fc.uint8Array({ minLength: 1, maxLength: 2 })),
      fc.constantFrom([0], [1], [0xff], [0xff, 0xff, 0xff, 0x7f], [0xfe, 0xff, 0xff, 0xff, 0x07]),
    ),
  }),
  { minLength: 1, maxLength: 3 },
);

async function readAll(format, path, options) {
  const table = await openFiles(format, path, { options });
  table.statistics();
  await mapBatches(
    await planScan(table),
    (batch, { heap }) => {
      expect(heap.pages.usedBytes - BALLAST_BYTES).toBeLessThan(MAX_BYTES);
      readRows(batch, heap);
    },
    50,
  );
}

/** Overwrites a few bytes of the files at random. Each must then give rows, or an error that names it. */
export async function expectDamageToBeSurvived(files, numRuns, format = 'parquet', options = {}) {
  const folder = folderOf({});
  let [count, refused] = [0, 0];
  const property = fc.asyncProperty(fc.noBias(fc.constantFrom(...files.keys())), edits, async (index, changes) => {
    const damaged = Buffer.from(files[index]);
    for (const { place, bytes } of changes) damaged.set(bytes, place % (damaged.length - bytes.length));
    const path = join(folder, `${count++}.${format}`);
    writeFileSync(path, damaged);
    await readAll(format, path, options).catch((error) => {
      if (error.name !== 'SparkError') throw error;
      expect(error.message).toContain(path);
      // These would be a fault that no check of ours caught.
      expect(error.message).not.toMatch(
        /out of bounds|unreachable|Cannot read properties|is not a function|Invalid|RangeError/,
      );
      refused++;
    });
    rmSync(path);
  });
  await fc.assert(property, { numRuns, endOnFailure: true });
  expect(refused).toBeGreaterThan(numRuns / 10);
}
