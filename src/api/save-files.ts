// Writes a query's rows as files, for `DataFrameWriter` and for tables alike.
import { randomUUID } from 'node:crypto';
import { wholeNumber } from '../config/formats.js';
import { sparkError, unsupported } from '../errors/spark-error.js';
import { optimize } from '../optimizer/optimize.js';
import { executeWrite } from '../planner/execute-write.js';
import { planPhysical } from '../planner/plan-physical.js';
import { Options, withTimeZoneOption } from '../sources/options.js';
import { formatName, loadFileFormat } from '../sources/registry.js';
import { refuseDuplicates } from '../sources/schemas.js';
import { type Destination, writeFolder } from '../sources/writing/write-folder.js';
import type { Engine, Query } from './engine.js';

export interface SaveRequest extends Destination {
  readonly format: string;
  /** Keys are in lower case. */
  readonly options: Readonly<Record<string, string>>;
}

/** Gives the new files' names from `path` on, or nothing if the mode `ignore` found the path taken. */
export async function saveFiles(engine: Engine, query: Query, request: SaveRequest): Promise<string[] | undefined> {
  const { plan, schema, signal } = query;
  const format = formatName(request.format);
  const writer = await (await loadFileFormat(format)).loadWriter?.();
  if (!writer) throw unsupported(`writing the format ${request.format}`);
  const options = new Options(request);
  const settings = withTimeZoneOption(query.settings, options);
  const names = schema.fields.map(({ name }) => name);
  if (names.length === 0) throw sparkError('EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE', { format });
  refuseDuplicates(names, settings.caseSensitive);
  const limit = options.get('maxRecordsPerFile', wholeNumber(-Infinity, Infinity)) ?? settings.maxRecordsPerFile;
  const layout = writer.plan({ schema, options, settings });
  options.refuseUnread();
  const physical = planPhysical(optimize(plan, query.settings), query.settings);
  return writeFolder(request, (staging) => {
    const maxRecordsPerFile = limit > 0 ? limit : Infinity;
    const spec = { format, layout, staging, id: randomUUID(), maxRecordsPerFile, writesEmptyFile: true };
    return executeWrite(physical, spec, { scheduler: engine.scheduler, settings: query.settings, signal });
  });
}
