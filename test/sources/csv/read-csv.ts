import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { readRows } from '../../../src/columns/values.js';
import { Configuration } from '../../../src/config/configuration.js';
import { format } from '../../../src/sources/csv/index.js';
import { openTable } from '../../../src/sources/registry.js';
import { parseSchema } from '../../../src/sql/parse.js';
import { withWorkspace } from '../../support/workspace.js';

const folder = mkdtempSync(join(tmpdir(), 'flintframe-csv-'));
let files = 0;
afterAll(() => rmSync(folder, { recursive: true }));

export function fileOf(contents) {
  const path = join(folder, `${files++}.csv`);
  writeFileSync(path, contents);
  return path;
}

/** Reads splits as a task does, and checks that they leave no memory behind. */
export function readSplits(splits, { batchRows = 4096, windowBytes = undefined } = {}) {
  return withWorkspace((workspace) => {
    const { heap, scratch } = workspace;
    const usedBefore = heap.pages.usedBytes;
    const mark = scratch.mark();
    const batches = [];
    for (const split of splits) {
      for (const batch of format.read(structuredClone({ ...split, windowBytes }), workspace)) {
        if (batch.rows < 1 || batch.rows > batchRows) throw new Error(`A batch has ${batch.rows} rows.`);
        batches.push(readRows(batch, heap));
        scratch.rewind(mark);
      }
    }
    scratch.free();
    if (heap.pages.usedBytes !== usedBefore) throw new Error('A split kept memory.');
    return batches.flat();
  }, batchRows);
}

/** Opens a file with these contents, or an array of paths. Options may be of any type; `schema` is DDL. */
export function openCsv(contents, { schema = undefined, ...options } = {}, configuration = {}) {
  const settings = new Configuration(
    Object.entries({ 'spark.sql.session.timeZone': 'UTC', ...configuration }),
  ).snapshot();
  const request = {
    format: 'csv',
    paths: Array.isArray(contents) ? contents : [fileOf(contents)],
    options: Object.fromEntries(Object.entries(options).map(([name, value]) => [name.toLowerCase(), String(value)])),
    schema: schema === undefined ? undefined : parseSchema(schema, settings),
  };
  return openTable(request, { settings, collect: async (splits) => readSplits(splits) });
}

export async function scanTable(table, { fields = undefined, maxSplitBytes = 2 ** 27, ...sizes } = {}) {
  fields ??= table.schema.fields.map((_, field) => field);
  return readSplits(await table.planScan({ fields, filters: [], maxSplitBytes }), sizes);
}

export async function readCsv(contents, options = {}, scan = {}) {
  return scanTable(await openCsv(contents, options), scan);
}
