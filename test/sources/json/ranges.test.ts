import { statSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readRows } from '../../../src/columns/values.js';
import { SparkError } from '../../../src/errors/spark-error.js';
import { Warnings } from '../../../src/scheduler/warnings.js';
import { format } from '../../../src/sources/json/index.js';
import { Options } from '../../../src/sources/options.js';
import { mutated } from '../../json/mutations.js';
import { settingsOf } from '../../support/evaluate.js';
import { newPath } from '../../support/folders.js';
import { withWorkspace } from '../../support/workspace.js';

const path = newPath('a.json');
const cuts = fc.record({
  maxSplitBytes: fc.oneof(fc.integer({ min: 1, max: 60 }), fc.constant(Infinity)),
  windowBytes: fc.integer({ min: 1, max: 200 }),
  batchRows: fc.integer({ min: 1, max: 5 }),
});
const WHOLE = { maxSplitBytes: Infinity, windowBytes: undefined, batchRows: 4096 };

async function read(contents, options, { maxSplitBytes, windowBytes, batchRows }) {
  writeFileSync(path, contents);
  const { size, mtimeMs } = statSync(path);
  const files = [{ path, size, modified: mtimeMs }];
  const request = {
    files,
    options: new Options({ format: 'json', options }),
    settings: settingsOf(),
    reportDetected() {},
  };
  const opened = await format.open(request);
  const splits = await opened.planSplits(files, {
    fields: [...opened.schema.fields.keys()],
    filters: [],
    maxSplitBytes,
  });
  return withWorkspace((workspace) => {
    const context = { ...workspace, warnings: new Warnings() };
    const rowsOf = (batch) => (expect(batch.rows).toBeLessThanOrEqual(batchRows), readRows(batch, workspace.heap));
    return splits.flatMap((split) => Array.from(format.read({ ...split, windowBytes }, context), rowsOf).flat());
  }, batchRows);
}

const records = fc.array(
  fc.record({
    a: fc.integer(),
    b: fc.array(fc.boolean(), { minLength: 1, maxLength: 3 }),
    c: fc.string({ unit: fc.constantFrom(...'x\n"\\é😀}') }),
  }),
  { minLength: 1, maxLength: 8 },
);
const lines = (list, separator) => list.map((record) => JSON.stringify(record)).join(separator);
const FORMS = [
  ...['\n', '\r\n', '\r', '\n \n', '', ',\n'].map((separator) => (list) => [lines(list, separator), {}]),
  ...['|', '||', '§', '<br>'].map((linesep) => (list) => [lines(list, linesep) + linesep, { linesep }]),
  (list) => [`\ufeff${lines(list, '\n')}\n`, {}],
  (list) => [JSON.stringify(list), {}],
  (list) => [JSON.stringify(list, undefined, 1), {}],
  (list) => [JSON.stringify(list, undefined, 1), { multiline: 'true' }],
  (list) => [`[\n${lines(list, ',\n')}\n]\n`, {}],
  (list) => [`[ // all\n${lines(list, ' /* and, after some more words, */,\n')}]`, { allowcomments: 'true' }],
  (list) => [list.map((record) => JSON.stringify(record, undefined, 2)).join('\n'), {}],
  (list) => [Buffer.from(`\ufeff${lines(list, '\r\n')}`, 'utf16le'), {}],
];

test('every form of a file gives its records, however it is cut', async () => {
  await fc.assert(
    fc.asyncProperty(records, fc.constantFrom(...FORMS), cuts, async (list, form, cut) => {
      expect(await read(...form(list), cut)).toEqual(list.map(({ a, b, c }) => [BigInt(a), b, c]));
    }),
    { numRuns: 300 },
  );
});

test('a damaged file gives the same rows however it is cut, or an error of ours', async () => {
  const texts = fc
    .tuple(records, fc.constantFrom(...FORMS.slice(0, 6), ...FORMS.slice(10, 15)))
    .map(([list, form]) => form(list)[0]);
  const outcome = (...args) =>
    read(...args).catch((error) => (error instanceof SparkError ? error.condition : Promise.reject(error)));
  await fc.assert(
    fc.asyncProperty(mutated(texts, '"\'\\,:[]{}-.e0u\n\r\0\xff'), cuts, async (bytes, cut) => {
      const options = { encoding: 'UTF-8' };
      expect(await outcome(bytes, options, cut)).toEqual(await outcome(bytes, options, WHOLE));
    }),
    { numRuns: 400 },
  );
});
