import { readRows } from '../../../src/columns/values.js';
import { format } from '../../../src/sources/parquet/index.js';
import { openTable } from '../../../src/sources/registry.js';
import { withWorkspace } from '../../support/workspace.js';

export function openParquet(paths, { schema, options = {}, caseSensitive = false } = {}) {
  return openTable({ format: 'parquet', paths: [paths].flat(), options, schema }, { settings: { caseSensitive } });
}

export function planScan(table, { fields = table.schema.fields.map((_, i) => i), filters = [] } = {}) {
  return table.planScan({ fields, filters, maxSplitBytes: 2 ** 27 });
}

/** Reads splits as a task does, and gives what `look` makes of each batch. */
export function mapBatches(splits, look, batchRows = 4096) {
  return withWorkspace(async (workspace) => {
    const results = [];
    const start = workspace.scratch.mark();
    for (const split of splits) {
      for await (const batch of format.read(structuredClone(split), workspace)) {
        results.push(look(batch, workspace));
        workspace.scratch.rewind(start);
      }
    }
    return results;
  }, batchRows);
}

export async function scan(table, { batchRows, ...request } = {}) {
  const splits = await planScan(table, request);
  return (await mapBatches(splits, (batch, { heap }) => readRows(batch, heap), batchRows)).flat();
}

export async function readParquet(paths, options = {}) {
  return scan(await openParquet(paths, options), options);
}
