import { sparkError } from '../errors/spark-error.js';
import type { Table } from '../plan/table.js';
import type { ReadRequest } from '../plan/unresolved.js';
import type { Source, SourceContext } from './source.js';

/** Loaded on first use, so that a program pays only for the formats that it reads. */
const SOURCES: Record<string, () => Promise<{ source: Source }>> = {
  arrow: () => import('./arrow/index.js'),
  csv: () => import('./csv/index.js'),
  parquet: () => import('./parquet/index.js'),
};

const FILE_FORMATS = ['csv', 'parquet'];

export async function loadSource(format: string): Promise<Source> {
  return (await SOURCES[format]()).source;
}

export async function openTable(request: ReadRequest, context: SourceContext): Promise<Table> {
  const format = request.format.toLowerCase();
  const source = FILE_FORMATS.includes(format) ? await loadSource(format) : undefined;
  if (source?.open) return source.open({ ...request, format }, context);
  throw sparkError('DATA_SOURCE_NOT_FOUND', { provider: request.format, known: FILE_FORMATS.join(', ') });
}
