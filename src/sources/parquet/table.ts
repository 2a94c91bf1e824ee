import { flag } from '../../config/formats.js';
import { sparkError } from '../../errors/spark-error.js';
import type { ScanRequest, TableStatistics } from '../../plan/table.js';
import type { StructType } from '../../types/data-type.js';
import type { DataFile, OpenFiles, OpenRequest } from '../file-format.js';
import { mergeSchemas } from '../schemas.js';
import { type DictionarySizes, dictionarySizes } from './dictionary-sizes.js';
import { estimateColumn } from './estimates.js';
import { type Footer, loadFooters } from './footer.js';
import { interpreter } from './interpretation.js';
import type { ParquetSplit } from './split.js';
import { TableFile } from './table-file.js';
import { inferSchema } from './table-schema.js';

export async function openParquet(request: OpenRequest): Promise<OpenFiles<ParquetSplit>> {
  const { options, settings, place } = request;
  const { caseSensitive } = settings;
  const merges = options.get('mergeSchema', flag) ?? settings.mergeParquetSchemas;
  const interpret = interpreter(options, settings);
  options.refuseUnread();

  const stored = await loadFooters(request.files);
  const footers = stored.map(interpret);
  if (!request.schema && footers.length === 0)
    throw sparkError('UNABLE_TO_INFER_SCHEMA', { format: 'Parquet', path: place });
  const schema = request.schema ?? (merges ? mergedSchema(footers, caseSensitive) : inferSchema(firstByPath(footers)));
  const sampled = stored.find(hasRows);
  return new ParquetTable(schema, footers, sampled ? await dictionarySizes(sampled) : [], caseSensitive);
}

function mergedSchema(footers: readonly Footer[], caseSensitive: boolean): StructType {
  const schemas = footers.map((footer) => ({ path: footer.file.path, schema: inferSchema(footer) }));
  return mergeSchemas(
    schemas.sort((left, right) => (left.path < right.path ? -1 : 1)),
    caseSensitive,
  );
}

/** The file whose schema Spark takes. */
function firstByPath(footers: readonly Footer[]): Footer {
  return footers.reduce((first, footer) => (footer.file.path < first.file.path ? footer : first));
}

function hasRows(footer: Footer): boolean {
  return footer.rowGroups.length > 0;
}

class ParquetTable implements OpenFiles<ParquetSplit> {
  readonly #opened: readonly TableFile[];
  #statistics: TableStatistics | undefined;

  constructor(
    readonly schema: StructType,
    footers: readonly Footer[],
    private readonly dictionaries: DictionarySizes,
    caseSensitive: boolean,
  ) {
    this.#opened = footers.map((footer) => new TableFile(footer, schema, caseSensitive));
  }

  statistics(): TableStatistics {
    if (!this.#statistics) {
      const files = this.#opened.filter((file) => hasRows(file.footer));
      const rows = files.flatMap((file) => file.footer.rowGroups).reduce((sum, group) => sum + group.rows, 0);
      const columns = this.schema.fields.map(({ dataType }, field) =>
        estimateColumn(field, dataType, files, rows, this.dictionaries),
      );
      this.#statistics = { rows, columns };
    }
    return this.#statistics;
  }

  planSplits(files: readonly DataFile[], request: ScanRequest): ParquetSplit[] {
    const chosen = new Set(files.map(({ path }) => path));
    return this.#opened.flatMap((file) => (chosen.has(file.footer.file.path) ? file.splits(request) : []));
  }
}
