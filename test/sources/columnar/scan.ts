import { readRows } from '../../../src/columns/values.js';
import { Configuration } from '../../../src/config/configuration.js';
import { loadFileFormat, openTable } from '../../../src/sources/registry.js';
import { withWorkspace } from '../../support/workspace.js';

export const settingsOf = (entries) =>
  new Configuration(Object.entries({ 'spark.sql.session.timeZone': 'UTC', ...entries })).snapshot();

export function openFiles(format, paths, { schema, options = {}, caseSensitive = false, settings = {} } = {}) {
  const context = { settings: settingsOf({ 'spark.sql.caseSensitive': String(caseSensitive), ...settings }) };
  return openTable({ format, paths: [paths].flat(), options, schema }, context);
}

export function planScan(
  table,
  { fields = table.schema.fields.map((_, i) => i), filters = [], maxSplitBytes = 2 ** 27 } = {},
) {
  return table.planScan({ fields, filters, maxSplitBytes });
}

/** Reads splits as a task does, and gives what `look` makes of each batch. */
export function mapBatches(splits, look, batchRows = 4096) {
  return withWorkspace(async (workspace) => {
    const results = [];
    const start = workspace.scratch.mark();
    for (const split of splits) {
      const format = await loadFileFormat(split.format);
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
