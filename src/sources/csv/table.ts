import type { Settings } from '../../config/settings.js';
import type { ScanRequest, TableStatistics } from '../../plan/table.js';
import type { StructType } from '../../types/data-type.js';
import type { DataFile, OpenFiles } from '../file-format.js';
import { type CsvSplit, type FileShape, type ScanColumn, type ScanTask, splitFiles } from './splits.js';
import { estimateStatistics } from './statistics.js';

export class CsvTable implements OpenFiles<CsvSplit> {
  /** The field of the schema that receives malformed records, and is not in the files; or -1. */
  readonly #corruptField: number;
  readonly #columns: readonly ScanColumn[];
  #statistics: TableStatistics | undefined;

  constructor(
    readonly schema: StructType,
    private readonly files: readonly DataFile[],
    private readonly shape: FileShape,
    private readonly settings: Settings,
  ) {
    const { fields } = schema;
    const isWider = fields.length > shape.names.length;
    this.#corruptField = isWider ? fields.findIndex(({ name }) => name === shape.options.corruptRecordName) : -1;
    this.#columns = fields
      .filter((_, field) => field !== this.#corruptField)
      .map(({ dataType }, column) => ({ column, type: dataType }));
  }

  statistics(): TableStatistics {
    if (this.#statistics) return this.#statistics;
    const types = this.#columns.map(({ type }) => type);
    const { rows, columns } = estimateStatistics(this.files, this.shape, types);
    this.#statistics = {
      rows,
      columns: this.#corruptField < 0 ? columns : columns.toSpliced(this.#corruptField, 0, {}),
    };
    return this.#statistics;
  }

  planSplits(files: readonly DataFile[], { fields, maxSplitBytes }: ScanRequest): CsvSplit[] {
    const task = this.#taskFor(fields);
    return splitFiles(files, this.shape, maxSplitBytes).map((range) => ({ ...range, task }));
  }

  /** As in Spark, only what a query reads can make a record malformed, and with the option `multiLine` its length. */
  #taskFor(fields: readonly number[]): ScanTask {
    const corruptField = this.#corruptField;
    const corruptRecordAt = fields.indexOf(corruptField);
    const requested = fields
      .filter((field) => field !== corruptField)
      .map((field) => this.#columns[corruptField >= 0 && field > corruptField ? field - 1 : field]);
    // Spark refuses a query of the corrupt records alone, since with no column read it would find none.
    const isCheckOnly = corruptRecordAt >= 0 && requested.length === 0;
    const columns = isCheckOnly ? this.#columns : requested;
    const { dialect, isStated } = this.shape.options;
    const checksFieldCount = columns.length === this.#columns.length || (isStated.multiLine && !!dialect.multiLine);
    const timeZone = columns.some(({ type }) => type.kind === 'timestamp') ? this.settings.timeZone : 'UTC';
    return { kind: 'scan', columns, isCheckOnly, corruptRecordAt, checksFieldCount, timeZone };
  }
}
